#!/usr/bin/env bash
# Which configurations ask cargo for debug information. debug-info.sh checks what comes of that.

source "$(dirname "$0")/check.sh"

# builds_with_debug_info COUNT BUILD_TYPE C_FLAGS: of the three libraries and the command.
builds_with_debug_info() {
    quietly cmake -S "$root" -B library -G "Unix Makefiles" -DCMAKE_BUILD_TYPE="$2" -DCMAKE_C_FLAGS="$3"
    same "builds with debug information for '$2' and '$3'" "$1" \
        "$(cat library/CMakeFiles/*.dir/build.make | sort -u | grep -c CARGO_PROFILE_RELEASE_DEBUG)"
}

rm -rf library
builds_with_debug_info 4 RelWithDebInfo ""
builds_with_debug_info 4 None "-O2 -g"
builds_with_debug_info 0 Release ""
builds_with_debug_info 0 "" -g0
