#!/usr/bin/env bash
# find_package(Hyks) finds a moved installation, and honours the version asked for.
# Usage: find-package.sh PREFIX VERSION

source "$(dirname "$0")/check.sh"

consume -DCMAKE_PREFIX_PATH="$1" -DWANTED_VERSION=0.1
same version "$2" "$(consumer/with_hyks)"
refused 'compatible with requested version "999"' \
    cmake -S "$checks/consumer" -B consumer -DWANTED_VERSION=999
