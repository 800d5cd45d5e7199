#!/usr/bin/env bash
# The source tarball holds every crate that a build needs. scripts/test-release builds it.

source "$(dirname "$0")/check.sh"

if [[ ! -e $root/.git ]]; then
    say "Skipped: these sources are no git clone"
    exit 77
fi

rm -rf source
mkdir source
tar -xf "$("$root/scripts/release" .)" -C source --strip-components=1
cd source || exit
export CARGO_HOME=$PWD/no-crates
quietly cargo metadata --locked --offline
quietly cargo metadata --locked --offline --manifest-path cli/Cargo.toml
rm -r vendor/xxhash-rust-*
refused "xxhash-rust" cargo metadata --locked --offline
