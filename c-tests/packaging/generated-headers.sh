#!/usr/bin/env bash
# The committed headers are what cbindgen makes of the sources.

source "$(dirname "$0")/check.sh"

cd "$root" || exit
cargo run --quiet --locked --manifest-path tools/headers/Cargo.toml -- --check
