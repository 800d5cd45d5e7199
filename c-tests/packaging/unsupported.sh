#!/usr/bin/env bash
# A library that cannot be built for a system is refused when configuring, with the reason. So is Meson
# outside a subproject, where it would build and install nothing.

source "$(dirname "$0")/check.sh"

rm -rf library
for pair in "powerpc-unknown-linux-gnu:it exports keyNew" \
    "powerpc64le-unknown-linux-gnu:it exports keyNew" \
    "x86_64-unknown-freebsd:it needs Linux with glibc or musl" \
    "x86_64-linux-android:it needs Linux, macOS or FreeBSD"; do
    refused "for ${pair%%:*}: ${pair#*:}" \
        cmake -S "$root" -B library -DHYKS_BUILD_FULL=ON -DHYKS_RUST_TARGET="${pair%%:*}"
done

rm -rf library
refused "Use CMake to build and install it" meson setup library "$root"
