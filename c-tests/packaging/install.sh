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
for name in libhyks libhyks-config; do
    same "link for the linker" "$name.so.0" "$(readlink "moved/$libdir/$name.so")"
    [[ $(readlink "moved/$libdir/$name.so.0") == "$name".so.*.*.* ]] || die "no soname link"
done

# Each crate that is listed has a licence's text, and what only builds or tests hyks is not listed.
for part in libraries:xxhash-rust command:clap; do
    folder=moved/share/licenses/hyks/${part%:*}
    crates=$(sed -nE 's/^(\S+) ([0-9]\S*): .*/\1-\2/p' "$folder/README.txt")
    [[ $crates == *"${part#*:}-"[0-9]* ]] || die "$folder does not list ${part#*:}"
    same "crates that are not linked in" "" "$(grep -E '^(cc|clap_mangen)-' <<<"$crates")"
    for crate in $crates; do
        grep -rqiE 'permission|license' "$folder/$crate" || die "no licence for $crate"
    done
done
same "files that name the source or the prefix" "" "$(grep -rlIF -e "$root/" -e "$PWD" moved)"
