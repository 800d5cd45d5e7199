#!/usr/bin/env bash
# libhyks-index.a exports hyks_index.h and nothing else, needs only a few functions of libc, and adds
# at most 48 KB of text to a stripped host.
# Usage: small-library.sh LIBRARY_DIRECTORY

source "$(dirname "$0")/check.sh"
library=$1/libhyks-index.a
most_text=48000

same "exports" "$(declared_in hyks_index.h)" "$(exports --syms "$library")"
same "symbols of Keys and KeySets" "" \
    "$(readelf --wide --syms "$library" | awk '$8 ~ /^(key|ks|elektra|hyks_ks)/')"

# Nothing that prints, locks or starts a thread. The link proof shows that `abort` is not reached,
# but the optimiser of another Rust may leave it in.
imports=$(readelf --wide --syms "$library" | awk '$7 == "UND" && $8 { print $8 }')
allowed='malloc|calloc|realloc|free|mem(cpy|move|set|cmp)|bcmp|strlen|secure_getenv|abort'
same "imports" "" "$(grep -vxE "$allowed|_GLOBAL_OFFSET_TABLE_" <<<"$imports")"

# Without --gc-sections, so that the whole library counts.
host=(-O2 -s -I"$root/include" "$checks/host/host.c")
compile_c "${host[@]}" -DHYKS_DISABLE -o without
compile_c "${host[@]}" "$library" -nodefaultlibs -lc -o with
output=$(./with)
same "output" "2 entries, 2 builds, on" "$output"
same "shared libraries" libc.so.6 "$(readelf --dynamic with | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p')"

added=$(size without with | awk 'NR == 2 { without = $1 } NR == 3 { print $1 - without }')
say "The small library adds $added bytes of text"
((added <= most_text)) || die "that is more than $most_text"
