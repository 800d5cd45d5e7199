#!/usr/bin/env bash
# Prints what the libraries weigh when stripped, in bytes. A static program that uses hyks_config.h
# alone must take less than half of the library's own code and data.
# Usage: size.sh LIBRARY_DIRECTORY

source "$(dirname "$0")/check.sh"
library=$1/libhyks.a

# weigh ARGUMENT...: the size of the program that these make.
weigh() {
    compile_c -O2 -s -I"$root/include" "$@" "$library" -Wl,--gc-sections -lpthread -ldl -lm -lyaml -o program
    stat --format=%s program
}

echo 'int main(void) { return 0; }' >empty.c
mapfile -t api < <(sed 's/^/-Wl,-u,/' "$root/cmake/api.txt")
empty=$(weigh empty.c)
runtime=$(weigh empty.c -Wl,-u,hyks_version)
config=$(weigh "$checks/meson/port.c")
whole=$(weigh empty.c "${api[@]}")
strip -o stripped.so "$1/libhyks.so"

printf '%8d %s\n' "$(stat --format=%s stripped.so)" "the shared library" \
    $((runtime - empty)) "Rust's runtime in a static program" \
    $((config - runtime)) "more to load a file and read a setting" \
    $((whole - runtime)) "more for every function"
((2 * (config - runtime) < whole - runtime)) || die "hyks_config takes in too much of the library"
