#!/usr/bin/env bash
# Prints what the libraries weigh when stripped, in bytes. libhyks-config has none of Keys, KeySets and
# the writing of images, and neither library has Rust's reader of debug information.
# Usage: size.sh LIBRARY_DIRECTORY

source "$(dirname "$0")/check.sh"
directory=$1

weigh_shared() {
    strip -o stripped.so "$directory/$1"
    stat --format=%s stripped.so
}

# weigh_static SOURCE
weigh_static() {
    compile_c -O2 -s -I"$root/include" "$1" "$directory/libhyks-config.a" -Wl,--gc-sections \
        -lpthread -ldl -lm -lyaml -o program
    stat --format=%s program
}

echo 'int main(void) { return 0; }' >empty.c
printf '%8d %s\n' \
    "$(weigh_shared libhyks-config.so)" libhyks-config.so \
    "$(weigh_shared libhyks.so)" libhyks.so \
    $(($(weigh_static "$checks/meson/port.c") - $(weigh_static empty.c))) \
    "more in a static program that loads a file and reads a setting"

whole=$(nm --demangle "$directory/libhyks.so")
part=$(nm --demangle "$directory/libhyks-config.so")
for module in hyks::model::keyset hyks::image::write; do
    [[ $whole == *"$module"* ]] || die "libhyks has no $module to look for"
    [[ $part != *"$module"* ]] || die "libhyks-config takes in $module"
done
[[ $whole != *gimli* ]] || die "the libraries can print a backtrace; see src/ffi/guard.rs"
