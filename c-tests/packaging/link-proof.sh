#!/usr/bin/env bash
# No panic is reachable in the layers that build without `std`. With the feature `link-proof`
# the panic handler calls a function that is defined nowhere, so one would fail this link.

source "$(dirname "$0")/check.sh"

cargo rustc --quiet --locked --manifest-path "$root/Cargo.toml" --target-dir cargo \
    --lib --profile index --no-default-features --features link-proof --crate-type staticlib
compile_c "$checks/link_proof.c" cargo/index/libhyks.a -Wl,--gc-sections -o link_proof
./link_proof
