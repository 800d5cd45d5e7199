#!/usr/bin/env bash
# The commands and samples of the README and docs/ work with an installation. docs.py says how.
# Usage: docs.sh PREFIX CARGO_TARGET_DIR ELEKTRA_STAND_IN [PAGE...]

source "$(dirname "$0")/check.sh"

use_pkg_config "$1"
export CMAKE_PREFIX_PATH=$1 PATH=$1/bin:$PWD/bin:$PATH
export HYKS_SOURCES=$root HYKS_LIBDIR=$libdir HYKS_CARGO_TARGET_DIR=$2

# What the pages take for granted: a `program`, and an installed Elektra.
mkdir -p bin elektra
compile_with_pkg_config hyks "$checks/consumer/main.c" bin/program
printf 'Name: elektra\nDescription: stand-in\nVersion: 0.11\nLibs: %s\n' "$3" >elektra/elektra.pc
PKG_CONFIG_PATH=$PWD/elektra

pages=("${@:4}")
((${#pages[@]})) || pages=("$root"/*.md "$root"/docs/*.md)
python3 "$checks/docs.py" "${pages[@]}"

# The check itself notices a sample that fails.
for sample in 'sh\nfalse\ntrue' 'sh\nscripts/bench absent' 'console\n$ echo 1\n2' \
    'c\nint main(void) { return 1; }' 'cmake\nfind_package(Hyks 999 REQUIRED)' 'ini\n[open' \
    'cpp\nint main() { return 1; }' 'c cpp\nint class;'; do
    printf '%s%b\n%s\n' '```' "$sample" '```' >wrong.md
    refused "wrong.md:1:" python3 "$checks/docs.py" wrong.md
done
