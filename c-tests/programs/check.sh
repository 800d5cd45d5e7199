#!/usr/bin/env bash
# Runs the commands of NAME.expected, which start with `$ `, and compares what they print.
# Usage: check.sh NAME PROGRAM

set -euo pipefail
here=$(dirname "$(realpath "$0")") program=$(realpath "$2")
cd "$here/files"

program() {
    "$program" "$@"
}

sed -n 's/^\$ //p' "../$1.expected" | while read -r command; do
    echo "\$ $command"
    eval "$command" || echo "[status $?]"
done | sed "s|$PWD/|./|g" | diff -u "../$1.expected" -
