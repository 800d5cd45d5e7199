#!/usr/bin/env bash
# Both libraries export cmake/api.txt and nothing else, and the shared one can be preloaded.
# Usage: symbols.sh LIBRARY_DIRECTORY

source "$(dirname "$0")/check.sh"
shared=$1/libhyks.so

api=$(<"$root/cmake/api.txt")
same "exports of libhyks.so" "$api" "$(exports --dyn-syms "$shared")"
same "exports of libhyks.a" "$api" "$(exports --syms "$1/libhyks.a")"

dynamic=$(readelf --dynamic "$shared")
same soname libhyks.so.0 "$(sed -n 's/.*(SONAME).*\[\(.*\)\]/\1/p' <<<"$dynamic")"
# With a version node of its own, a preloaded hyks would lose to Elektra's versioned symbols.
[[ $dynamic != *VERDEF* ]] || die "libhyks.so defines a symbol version"
[[ ! $dynamic =~ RPATH|RUNPATH|TEXTREL ]] || die "libhyks.so has ${BASH_REMATCH[0]}"
