#!/usr/bin/env bash
# Under each compiler that is installed, hyks.hpp and HYKS_FIELD compile without a warning, and refuse misuse.

source "$(dirname "$0")/../packaging/check.sh"

here=$root/c-tests/cxx
warnings=("${strict[@]}" -Wconversion -Wsign-conversion -Wshadow -Wcast-qual -Wundef)
cxx_warnings=(-Wold-style-cast -Wzero-as-null-pointer-constant)

# parse FILE OPTION...
parse() {
    "$compiler" "${@:2}" "${warnings[@]}" -I"$root/include" -fsyntax-only "$here/$1"
}

# errors FILE OPTION...
errors() {
    { parse "$@" 2>&1 || true; } | grep 'error:'
}

# check_members OPTION...: each WRONG row gives one error. C has another row in place of the last.
check_members() {
    parse members.c "$@"
    same "number of members that $compiler $* refuses" "$(grep -c '^ *WRONG(' "$here/members.c")" \
        "$(errors members.c "$@" -DWITH_WRONG | grep -c 'type.does.not.suit.the.member')"
}

for compiler in cc clang; do
    [[ $compiler == cc ]] || command -v "$compiler" >/dev/null || continue
    check_members -std=c99
    check_members -std=c11
done

for compiler in c++ clang++; do
    [[ $compiler == c++ ]] || command -v "$compiler" >/dev/null || continue
    check_members -std=c++11 -x c++ "${cxx_warnings[@]}"
    parse types.cpp -std=c++17 -fno-exceptions -fno-rtti "${cxx_warnings[@]}"
    parse types.cpp -std=c++20 "${cxx_warnings[@]}"
    refused "would hide a bad value" parse exceptions_off.cpp -std=c++17 -fno-exceptions
    refused "needs C++17" parse misuse.cpp -std=c++14 -Wfatal-errors

    found=$(errors misuse.cpp -std=c++17)
    sed -n 's|.*; *// ||p' "$here/misuse.cpp" | while read -r words; do
        [[ $found == *"$words"* ]] || die "$compiler does not say '$words' in: $found"
    done
done
