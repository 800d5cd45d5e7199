#!/usr/bin/env bash
# What `cargo package` packs is enough to build a Rust program, with or without the C functions.

source "$(dirname "$0")/check.sh"

# Cargo's own verification would compile what the two steps below do.
rm -rf cargo/package source plugin
quietly cargo package --locked --allow-dirty --no-verify --manifest-path "$root/Cargo.toml" \
    --package hyks --target-dir cargo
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

# A shared library that depends on the C functions keeps its own name and its panic messages.
mkdir plugin
touch plugin/lib.rs
cp source/Cargo.lock plugin
cat >plugin/Cargo.toml <<'END'
package = { name = "plugin", edition = "2024" }
lib = { path = "lib.rs", crate-type = ["cdylib"] }
dependencies.hyks = { path = "../source", features = ["c-api"] }
[workspace]
END
log=$(cargo check --verbose --manifest-path plugin/Cargo.toml --target-dir cargo 2>&1) || die "$log"
command=$(grep -e '--crate-name plugin' <<<"$log")
[[ ! $command =~ soname|hyks_quiet_panics ]] || die "the plugin inherits ${BASH_REMATCH[0]}"

"$checks/rust-crate.sh" source
