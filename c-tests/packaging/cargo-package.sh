#!/usr/bin/env bash
# What `cargo package` packs is enough to build the C library and a Rust program.

source "$(dirname "$0")/check.sh"

# Cargo's own verification would compile what the two steps below do.
rm -rf cargo/package source
(cd "$root" && quietly cargo package --locked --allow-dirty --no-verify --target-dir "$OLDPWD/cargo")
mkdir source
tar -xf cargo/package/hyks-*.crate -C source --strip-components=1
ls source/{CHANGELOG.md,LICENSE-APACHE,LICENSE-MIT,include/hyks.h,docs/rust.md} >/dev/null

# It lies within hyks's own workspace here.
printf '\n[workspace]\n' >>source/Cargo.toml
quietly cargo check --locked --manifest-path source/Cargo.toml --target-dir cargo
"$checks/rust-crate.sh" source
