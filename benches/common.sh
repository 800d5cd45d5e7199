# shellcheck shell=bash
# Shared by the benchmarks' `run` scripts. What they build lands in build/bench, where the reports
# look for it.

# shellcheck source=../scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

built=$build/bench
# shellcheck disable=SC2034 # for the callers
programs=$built/cargo/release
# shellcheck disable=SC2034 # for the callers
shared=$root/../shared
cargo_options=(--locked --manifest-path "$root/benches/Cargo.toml" --target-dir "$built/cargo")
read -ra prefix <<<"${BENCH_PREFIX:-}"

need_build_tools python3

# report NAME [ARGUMENT...]: runs benches/report/NAME.py.
report() {
    "${python:-python3}" -B "$root/benches/report/$1.py" "${@:2}"
}

# need_matplotlib: makes `report` use a Python that has it.
need_matplotlib() {
    local environment=$build/plots
    python=$environment/bin/python
    if ! "$python" -c 'import matplotlib' &>/dev/null; then
        say "Installing matplotlib"
        python3 -c 'import ensurepip' &>/dev/null || apt_install python3-venv
        python3 -m venv "$environment"
        quietly "$environment/bin/pip" install matplotlib==3.10.7
    fi
}

# need_library NAME:PACKAGE...: installs the packages of the C libraries that are missing.
need_library() {
    local library
    for library; do
        [[ $(cc -print-file-name="lib${library%:*}.so") == /* ]] || apt_install "${library#*:}"
    done
}

need_boost() {
    g++ -E -x c++ - <<<'#include <boost/unordered/unordered_flat_map.hpp>' &>/dev/null ||
        apt_install libboost1.81-dev
}

# run_criterion NAME [CARGO_OPTION...] -- [CRITERION_OPTION...]
run_criterion() {
    CRITERION_HOME=$built/criterion exec "${prefix[@]}" cargo bench "${cargo_options[@]}" --bench "$@"
}

# build_program NAME: builds a program of benches/Cargo.toml into $programs.
build_program() {
    say "Building benches/$1"
    quietly cargo build "${cargo_options[@]}" --release --bin "$1"
}

# build_driver SOURCE OPTION...: compiles a C++ program, unless that is done.
build_driver() {
    local program
    program=$built/$(basename "$1" .cpp)
    [[ ! $program -nt $1 || ! $program -nt $root/benches/driver.hpp ]] || return 0
    need g++
    say "Building ${1##*/}"
    mkdir -p "$built"
    quietly g++ -std=gnu++20 "$@" -o "$program"
}

build_race() {
    local flags peers=(glib-2.0 absl_flat_hash_map absl_hash libxxhash)
    need g++ pkg-config
    pkg-config --exists "${peers[@]}" || apt_install libglib2.0-dev libabsl-dev libxxhash-dev
    need_boost
    read -ra flags < <(pkg-config --cflags --libs "${peers[@]}")
    build_driver "$root/benches/race/race.cpp" -O3 -Wall -Wextra -Werror "${flags[@]}" -ldl
}

build_life() {
    build_driver "$root/benches/life/life.cpp" -O2 -Wall -Wextra -Werror -ldl
}

# build_library: builds the present tree as it is shipped.
build_library() {
    say "Building the library"
    configure "$built/new" -DHYKS_BUILD_COMMAND=OFF
    quietly cmake --build "$built/new" --target hyks_libraries
}
