#!/usr/bin/env bash
# Under each compiler that is installed, hyks.hpp compiles without a warning, and refuses misuse.

source "$(dirname "$0")/../packaging/check.sh"

warnings=("${strict[@]}" -Wconversion -Wsign-conversion -Wshadow -Wold-style-cast -Wcast-qual
    -Wzero-as-null-pointer-constant)

# compile_types OPTION...
compile_types() {
    "$compiler" "$@" "${warnings[@]}" -I"$root/include" -fsyntax-only "$root/c-tests/cxx/types.cpp"
}

# compile_body STANDARD STATEMENTS
compile_body() {
    printf '#include <hyks.hpp>\nint main() { %s }\n' "$2" |
        "$compiler" -std="$1" -I"$root/include" -fsyntax-only -x c++ -
}

for compiler in c++ clang++; do
    [[ $compiler == c++ ]] || command -v "$compiler" >/dev/null || continue
    compile_types -std=c++17 -fno-exceptions -fno-rtti
    compile_types -std=c++20
    refused "needs C++17" compile_body c++14 ''
    refused "cannot read this type" compile_body c++17 'return !hyks::Node().get<int *>();'
    refused "binds a plain struct" compile_body c++17 \
        'struct S { std::string host; }; return hyks::Config().bind<S>({hyks_field()});'
    refused "binds a plain struct" compile_body c++17 \
        'struct S { int port = 80; }; return hyks::Config().bind<S>({hyks_field()});'
done
