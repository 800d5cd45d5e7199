#!/usr/bin/env bash
# A C++ project finds an installation, loads a file and reads a setting through hyks.hpp.
# Usage: cxx.sh PREFIX

source "$(dirname "$0")/check.sh"

prefix=$(cd "$1" && pwd)
rm -rf cxx-consumer
quietly cmake -S "$checks/cxx" -B cxx-consumer -DCMAKE_PREFIX_PATH="$prefix"
compile cxx-consumer

printf '[server]\nport = 8080\n' >cxx-consumer/app.toml
for program in cxx-consumer/with_{hyks,static}; do
    same "port from $program" 8080 "$("$program" cxx-consumer/app.toml)"
    refused absent.toml "$program" cxx-consumer/absent.toml
done
