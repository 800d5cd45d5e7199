#!/usr/bin/env bash
# Each header compiles without a warning as C99 and as C++11: alone, twice, and after any other.

source "$(dirname "$0")/check.sh"

for first in "$root"/include/*.h; do
    for second in "$root"/include/*.h; do
        printf '#include <%s>\n' "${first##*/}" "${second##*/}" >both.c
        echo 'int main(void) { return 0; }' >>both.c
        cc -std=c99 "${strict[@]}" -Wstrict-prototypes -I"$root/include" -fsyntax-only both.c
        c++ -std=c++11 "${strict[@]}" -I"$root/include" -fsyntax-only -x c++ both.c
    done
done
