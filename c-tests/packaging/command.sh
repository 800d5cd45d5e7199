#!/usr/bin/env bash
# The installed command runs, and has the library's version. cli/tests has the rest.
# Usage: command.sh PREFIX VERSION

source "$(dirname "$0")/check.sh"

hyks=$1/bin/hyks
same "version in cli/Cargo.toml" "hyks $2" "$("$hyks" --version)"
echo "size = 14" | "$hyks" freeze - -o image
same "value" 14 "$("$hyks" get image size)"
