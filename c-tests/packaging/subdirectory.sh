#!/usr/bin/env bash
# add_subdirectory works, also in a project whose own flags would not suit the library.
# Usage: subdirectory.sh CARGO_TARGET_DIR

source "$(dirname "$0")/check.sh"

consume -DFROM_DIRECTORY="$root" -DHYKS_CARGO_TARGET_DIR="$1" \
    -DCMAKE_BUILD_TYPE=Debug -DHYKS_DEBUG_INFO=OFF -DCMAKE_C_FLAGS="-std=c99 -Werror -Wall -flto"
same "commands that nobody asked for" "" "$(find consumer -type f -name hyks)"
refused "no debug information" "$checks/debug-info.sh" consumer/hyks/lib/libhyks.a

# A Rust that is too old is refused when configuring, not halfway through the build.
cat >old-rustc <<'END'
#!/bin/sh
rustc "$@" | sed 's/^release: .*/release: 1.70.0/'
END
chmod +x old-rustc
refused "hyks needs Rust" cmake -S "$checks/consumer" -B consumer -DHYKS_RUSTC="$PWD/old-rustc"
