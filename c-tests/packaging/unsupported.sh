#!/usr/bin/env bash
# A system for which the full library cannot be built is refused when configuring, with the reason.
# So is Meson outside a subproject, where it would build and install nothing.

source "$(dirname "$0")/check.sh"

rm -rf library
for pair in "powerpc-unknown-linux-gnu:for powerpc: it exports keyNew" \
    "powerpc64le-unknown-linux-gnu:for powerpc64: it exports keyNew" \
    "x86_64-linux-android:it needs Linux with glibc or musl"; do
    refused "${pair#*:}" cmake -S "$root" -B library -DHYKS_RUST_TARGET="${pair%%:*}"
done

rm -rf library
refused "for FreeBSD: it watches files with inotify" \
    cmake -S "$root" -B library -DCMAKE_SYSTEM_NAME=FreeBSD

rm -rf library
refused "Use CMake to build and install it" meson setup library "$root"
