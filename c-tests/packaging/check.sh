# shellcheck shell=bash
# Shared by the packaging checks. Each one writes into the directory that it is run from.

# shellcheck source=../../scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/common.sh"

checks=$root/c-tests/packaging
strict=(-Wall -Wextra -Wpedantic -Werror)

# same WHAT EXPECTED ACTUAL
same() {
    diff <(echo "$2") <(echo "$3") >&2 || die "wrong $1 (< expected, > found)"
}

# refused MESSAGE COMMAND...: the command must fail, and its output must hold the message.
refused() {
    local output
    output=$("${@:2}" 2>&1) && die "${*:2} should have failed"
    [[ $(tr -s ' \n' ' ' <<<"$output") == *"$1"* ]] || die "no '$1' in: $output"
}

# compile_c ARGUMENT...: compiles and links strict C99.
compile_c() {
    cc -std=c99 "${strict[@]}" -Wl,--fatal-warnings "$@"
}

# exports READELF_OPTION FILE
exports() {
    readelf --wide "$@" |
        awk '$1 ~ /^[0-9]+:$/ && $5 != "LOCAL" && $7 != "UND" { print $8 }' | LC_ALL=C sort
}

# declared_in HEADER: its functions, less those that are inline.
declared_in() {
    cc -E -P "$root/include/$1" | grep -vE '^( |static|typedef)' | grep -oE '\bhyks_\w+\(' | tr -d '(' |
        LC_ALL=C sort -u
}

# needs_libhyks PROGRAM [SUFFIX]
needs_libhyks() {
    [[ $(readelf --dynamic "$1") == *"[libhyks${2-}.so.0]"* ]]
}

# links_only_what_it_calls PROGRAM: consumer/main.c, linked statically, loads no configuration.
links_only_what_it_calls() {
    same "functions in $1" ksNew "$(exports --syms "$1" | grep -xE 'ksNew|hyks_config_load')"
}

# consume CMAKE_OPTION...: builds the consumer project from nothing and runs its programs.
consume() {
    rm -rf consumer
    quietly cmake -S "$checks/consumer" -B consumer "$@"
    compile consumer
    (cd consumer && ctest --output-on-failure)
    needs_libhyks consumer/with_hyks || die "hyks::hyks did not link the shared library"
    ! needs_libhyks consumer/with_static || die "hyks::static linked the shared library"
    needs_libhyks consumer/with_config -config || die "hyks::config did not link the shared library"
    links_only_what_it_calls consumer/with_static
    [[ $(exports --syms consumer/with_everything) == *hyks_config_load* ]] ||
        die "a program cannot undo --gc-sections"
}

# use_pkg_config PREFIX: makes pkg-config see this installation alone, and sets `libdir`.
use_pkg_config() {
    PKG_CONFIG_LIBDIR=$(dirname "$(find "$1" -name hyks.pc)")
    export PKG_CONFIG_LIBDIR PKG_CONFIG_PATH=
    libdir=$(pkg-config --variable=libdir hyks | xargs)
    export LD_LIBRARY_PATH=$libdir
}

# compile_with_pkg_config PACKAGE SOURCE PROGRAM [--static]
compile_with_pkg_config() {
    local flags
    # shellcheck disable=SC2162 # pkg-config escapes spaces with backslashes
    read -a flags <<<"$(pkg-config "${@:4}" --cflags --libs "$1")"
    cc -std=c99 "${strict[@]}" "$2" -o "$3" "${flags[@]}" "${@:4}"
}
