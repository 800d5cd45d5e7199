# shellcheck shell=bash
# Shared by the benchmarks' `run` scripts.

# shellcheck source=../scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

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

# build_package NAME [CARGO_OPTION...]: builds benches/NAME into benches/target/release.
build_package() {
    say "Building benches/$1"
    quietly cargo build --manifest-path "$root/tools/Cargo.toml" \
        --target-dir "$root/benches/target" --release --package "$@"
}

# build_program NAME: builds the program in benches/NAME, and sets $program to it.
build_program() {
    need_build_tools python3
    build_package "$1"
    # shellcheck disable=SC2034 # for the caller
    program=$root/benches/target/release/$1
}
