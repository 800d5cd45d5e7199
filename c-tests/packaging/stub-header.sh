#!/usr/bin/env bash
# A host builds without the library under -DHYKS_DISABLE, or with only a copy of the stub. Both
# headers are C89 and C++98, and define the same constants.

source "$(dirname "$0")/check.sh"

mkdir -p vendored
cp "$root/include/hyks_index_stub.h" vendored/hyks_index.h
for compiler in "cc -std=c89 -x c" "c++ -std=c++98 -x c++"; do
    read -ra compile <<<"$compiler ${strict[*]}"
    "${compile[@]}" -I"$root/include" -fsyntax-only "$checks/host/host.c"
    "${compile[@]}" -I"$root/include" -DHYKS_DISABLE "$checks/host/host.c" -o disabled
    "${compile[@]}" -Ivendored "$checks/host/host.c" -o copied
    for program in disabled copied; do
        output=$("./$program")
        same "output" "0 entries, 0 builds, off" "$output"
    done
done

constants() {
    cc -E -dM "$root/include/$1" | grep '^#define HYKS_' | sort
}
same "constants of the stub" "$(constants hyks_index.h)" "$(constants hyks_index_stub.h)"
