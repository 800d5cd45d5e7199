#!/usr/bin/env bash
# Installs as a distribution does, with DESTDIR and its own directories, then moves the result
# to ./moved for the other checks.
# Usage: install.sh CARGO_TARGET_DIR

source "$(dirname "$0")/check.sh"

rm -rf library staged moved
libdir=lib/$(cc -print-multiarch)
quietly cmake -S "$root" -B library -DHYKS_CARGO_TARGET_DIR="$1" \
    -DCMAKE_INSTALL_PREFIX="$PWD/unused" \
    -DCMAKE_INSTALL_LIBDIR:PATH="${libdir%/}" -DCMAKE_INSTALL_INCLUDEDIR:PATH=headers
compile library
DESTDIR=$PWD/staged quietly cmake --install library
[[ ! -e unused ]] || die "the installation ignored DESTDIR"
mv "staged$PWD/unused" moved
same "files outside the prefix" "" "$(find staged ! -type d)"

rm -rf staged
DESTDIR=$PWD/staged quietly cmake --install library --strip --prefix /usr
for file in bin/hyks "$libdir/libhyks.so"; do
    [[ $(readelf --sections "moved/$file") == *.symtab* ]] || die "$file was stripped unasked"
    [[ $(readelf --sections "staged/usr/$file") != *.symtab* ]] || die "--strip left out $file"
done
rm -rf library staged

same "installed headers" "$(ls "$root/include")" "$(ls moved/headers/hyks)"
same "link for the linker" libhyks.so.0 "$(readlink "moved/$libdir/libhyks.so")"
[[ $(readlink "moved/$libdir/libhyks.so.0") == libhyks.so.*.*.* ]] || die "no soname link"
same "files that name the source or the prefix" "" "$(grep -rlIF -e "$root/" -e "$PWD" moved)"
