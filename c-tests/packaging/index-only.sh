#!/usr/bin/env bash
# HYKS_INDEX_ONLY builds and installs the small library alone, for CMake and pkg-config to find.
# Usage: index-only.sh CARGO_TARGET_DIR [CMAKE_OPTION...]

source "$(dirname "$0")/check.sh"

rm -rf library prefix host
quietly cmake -S "$root" -B library -DHYKS_INDEX_ONLY=ON -DHYKS_CARGO_TARGET_DIR="$1" "${@:2}"
compile library
quietly env -u DESTDIR cmake --install library --prefix "$PWD/prefix"
same "libraries and headers" $'hyks-index.pc\nhyks_index.h\nhyks_index_stub.h\nlibhyks-index.a' \
    "$(find prefix -regex '.*\.\(h\|a\|so\|pc\)' -printf '%f\n' | LC_ALL=C sort)"

quietly cmake -S "$checks/host" -B host -DCMAKE_PREFIX_PATH="$PWD/prefix"
compile host
host/host

PKG_CONFIG_LIBDIR=$(dirname "$(find "$PWD/prefix" -name hyks-index.pc)")
export PKG_CONFIG_LIBDIR PKG_CONFIG_PATH=
# shellcheck disable=SC2162 # pkg-config escapes spaces with backslashes
read -a flags <<<"$(pkg-config --cflags --libs hyks-index)"
compile_c "$checks/host/host.c" "${flags[@]}" -o with_pkg_config
./with_pkg_config
