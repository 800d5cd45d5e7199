#!/usr/bin/env bash
# What `cargo package` packs is enough to build the C library and a Rust program.

source "$(dirname "$0")/check.sh"

# Cargo's own verification would compile what the two steps below do.
rm -rf cargo/package source
(cd "$root" && quietly cargo package --locked --allow-dirty --no-verify --target-dir "$OLDPWD/cargo")
mkdir source
tar -xf cargo/package/hyks-*.crate -C source --strip-components=1
ls source/{CHANGELOG.md,LICENSE-APACHE,LICENSE-MIT,include/hyks.h,docs/rust.md} >/dev/null
same "packed tests" source/tests/image/samples/v1-fast.hyks "$(find source/tests -type f)"

# It lies within hyks's own workspace here.
printf '\n[workspace]\n' >>source/Cargo.toml

# Cargo lists the files before a first build too. It would warn of this link if it came by.
mkdir source/build
ln -s .. source/build/up
listed=$(cargo package --list --allow-dirty --manifest-path source/Cargo.toml 2>&1)
[[ $listed != *build/up* ]] || die "cargo walks the build directory: $listed"

quietly cargo check --locked --manifest-path source/Cargo.toml --target-dir cargo
"$checks/rust-crate.sh" source
