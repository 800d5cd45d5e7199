#!/usr/bin/env bash
# find_package finds a moved installation as Hyks and as hyks, and honours the version and the
# components asked for. What was written for 0.1 finds every later release.
# Usage: find-package.sh PREFIX VERSION

source "$(dirname "$0")/check.sh"

again=(cmake -S "$checks/consumer" -B consumer)
for package in Hyks hyks; do
    consume -DCMAKE_PREFIX_PATH="$1" -DPACKAGE="$package" -DWANTED_VERSION=0.1
    same version "$2" "$(consumer/with_hyks)"
    quietly "${again[@]}" -DWANTED_VERSION="$2;EXACT" -DWANTED_COMPONENT=index
    refused "set ${package}_FOUND to FALSE" "${again[@]}" -DWANTED_COMPONENT=absent
    refused 'compatible with requested version "999"' "${again[@]}" -DWANTED_VERSION=999
done
