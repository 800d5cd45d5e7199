#!/usr/bin/env bash
# libhyks.a links before or after another Rust static library, whose panics still unwind and
# still print.
# Usage: beside-rust.sh LIBRARY_DIRECTORY

source "$(dirname "$0")/check.sh"
hyks=$1/libhyks.a

link_and_panic() {
    compile_c -I"$root/include" "$checks/neighbour/main.c" "$@" -lpthread -ldl -lm -o program
    ./program 2>stderr || die "the program linked as '$*' failed: $(<stderr)"
    grep -q "the neighbour's panic" stderr || die "hyks silenced the other library's panic"
}

for lto in false true; do
    CARGO_PROFILE_RELEASE_LTO=$lto cargo build --quiet --locked --release \
        --manifest-path "$checks/neighbour/Cargo.toml" --target-dir "lto-$lto"
    link_and_panic "$hyks" "lto-$lto/release/libneighbour.a"
    link_and_panic "lto-$lto/release/libneighbour.a" "$hyks"
done
