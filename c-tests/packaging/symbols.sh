#!/usr/bin/env bash
# libhyks exports cmake/api.txt and nothing else, and can be preloaded. libhyks-config exports what
# hyks_config.h declares and nothing else. Both catch their panics, and keep them from printing.
# Usage: symbols.sh LIBRARY_DIRECTORY

source "$(dirname "$0")/check.sh"

# check_library NAME FUNCTIONS
check_library() {
    local shared=$directory/$1.so dynamic symbols
    same "exports of $1.so" "$2" "$(exports --dyn-syms "$shared")"
    same "exports of $1.a" "$2" "$(exports --syms "$directory/$1.a")"

    dynamic=$(readelf --dynamic "$shared")
    same soname "$1.so.0" "$(sed -n 's/.*(SONAME).*\[\(.*\)\]/\1/p' <<<"$dynamic")"
    # With a version node of its own, a preloaded hyks would lose to Elektra's versioned symbols.
    [[ $dynamic != *VERDEF* ]] || die "$1.so defines a symbol version"
    [[ ! $dynamic =~ RPATH|RUNPATH|TEXTREL ]] || die "$1.so has ${BASH_REMATCH[0]}"
    [[ $dynamic == *BIND_NOW* ]] || die "$1.so binds its symbols lazily"

    symbols=$(readelf --wide --syms "$shared")
    for symbol in _Unwind_RaiseException _Unwind_DeleteException hyks_quiet_panics; do
        [[ $symbols == *" $symbol"* ]] || die "$1.so lacks $symbol, of the panic guard"
    done
}

directory=$1
check_library libhyks "$(<"$root/cmake/api.txt")"
check_library libhyks-config "$(declared_in hyks_config.h)"
