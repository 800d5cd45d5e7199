#!/usr/bin/env bash
# A program that is built with ThreadSanitizer gets no false report from the ordinary library.
# Usage: thread-sanitizer.sh LIBRARY_DIRECTORY

source "$(dirname "$0")/check.sh"

cc -std=gnu99 -D_GNU_SOURCE -O1 -g -fsanitize=thread -I"$root/include" -I"$root/c-tests/support" \
    "$root/c-tests/config/threads.c" "$root/c-tests/support/check.c" \
    -L"$1" -Wl,-rpath,"$1" -lhyks -pthread -o threads
# Older runtimes fail where addresses are randomised with many bits.
setarch --addr-no-randomize ./threads
