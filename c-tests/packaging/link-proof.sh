#!/usr/bin/env bash
# No panic is reachable from any function of the small library. With the feature `link-proof`
# the panic handler calls a function that is defined nowhere, so one would fail this link.

source "$(dirname "$0")/check.sh"

cargo rustc --quiet --locked --manifest-path "$root/Cargo.toml" --target-dir cargo \
    --lib --profile index --no-default-features --features link-proof --crate-type staticlib
mapfile -t api < <(sed -En 's/^hyks_(index|search)_/-Wl,--require-defined=&/p' "$root/cmake/api.txt")
compile_c -I"$root/include" "$checks/host/host.c" cargo/index/libhyks.a \
    -Wl,--gc-sections "${api[@]}" -o link_proof
./link_proof
