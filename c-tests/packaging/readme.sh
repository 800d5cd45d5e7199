#!/usr/bin/env bash
# The README's C sample compiles against an installation and runs without a leak.
# Usage: readme.sh PREFIX

source "$(dirname "$0")/check.sh"

if [[ ! -f $root/README.md ]]; then
    say "Skipped: there is no README.md"
    exit 77
fi
awk '/^```/ { inside = ($0 == "```c"); next } inside' "$root/README.md" >sample.c
[[ -s sample.c ]] || die "README.md has no C sample"

use_pkg_config "$1"
compile_with_pkg_config sample.c sample
valgrind -q --leak-check=full --error-exitcode=9 ./sample
