#!/usr/bin/env bash
# Each static library links before or after another Rust static library, whose panics still unwind
# and still print.
# Usage: beside-rust.sh LIBRARY_DIRECTORY

source "$(dirname "$0")/check.sh"

# link_and_panic SOURCE LIBRARY...
link_and_panic() {
    compile_c -I"$root/include" "$checks/neighbour/$1" "${@:2}" -lpthread -ldl -lm -lyaml -o program
    ./program 2>stderr || die "the program linked as '$*' failed: $(<stderr)"
    grep -q "the neighbour's panic" stderr || die "hyks silenced the other library's panic"
}

for lto in off fat; do
    rustc --edition=2024 --crate-type=staticlib --crate-name=neighbour -O -Clto="$lto" \
        "$checks/neighbour/lib.rs" -o libneighbour.a
    for user in main.c:libhyks.a config.c:libhyks-config.a index.c:libhyks-index.a; do
        link_and_panic "${user%:*}" "$1/${user#*:}" libneighbour.a
        link_and_panic "${user%:*}" libneighbour.a "$1/${user#*:}"
    done
done
