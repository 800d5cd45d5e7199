#!/usr/bin/env bash
# Compiles locales whose cases differ from ASCII's, and runs locales.c in each.
# Usage: locales.sh PROGRAM [LOCALE.CHARSET...]

source "$(dirname "$0")/../../scripts/common.sh"

if [[ ! -f /usr/share/i18n/locales/tr_TR ]]; then
    say "Skipped: the sources of glibc's locales (Debian's package 'locales') are missing"
    exit 77
fi
locales=("${@:2}")
((${#locales[@]})) || locales=(tr_TR.ISO-8859-9 de_DE.ISO-8859-9 ru_RU.KOI8-R)

mkdir -p locales
for locale in "${locales[@]}"; do
    [[ -d locales/$locale ]] || quietly localedef -i "${locale%%.*}" -f "${locale#*.}" "locales/$locale"
    LOCPATH=$PWD/locales "$1" "$locale"
done
