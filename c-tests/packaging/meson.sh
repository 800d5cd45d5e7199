#!/usr/bin/env bash
# A Meson project loads a file and reads a setting, and its other programs use the other libraries.
# It takes hyks from an installation, or as a subproject from a directory or from a git URL.
# Usage: meson.sh installed PREFIX | directory SOURCES | git URL

source "$(dirname "$0")/check.sh"

rm -rf meson-consumer
cp -r "$checks/meson" meson-consumer
cp "$checks/host/host.c" "$checks/consumer/main.c" meson-consumer
mkdir meson-consumer/subprojects
options=(--force-fallback-for=hyks)
case $1 in
installed)
    use_pkg_config "$2"
    options=()
    ;;
directory)
    cp -r "$2" meson-consumer/subprojects/hyks
    options+=(--buildtype=release --wrap-mode=nodownload)
    options+=("-Dc_args=['-DTEXT=\"two words\"', '-DNUMBER=(1<<2)', '-DSTEPS=a;b']")
    ;;
git)
    printf '%s\n' '[wrap-git]' "url = $2" 'revision = HEAD' \
        '[provide]' 'dependency_names = hyks, hyks-config, hyks-index' >meson-consumer/subprojects/hyks.wrap
    ;;
*) die "usage: meson.sh installed PREFIX | directory SOURCES | git URL" ;;
esac

cd meson-consumer || exit
quietly meson setup --fatal-meson-warnings "${options[@]}" build
quietly meson compile -C build

printf '[server]\nport = 8080\n' >app.toml
same port 8080 "$(build/port app.toml)"
refused absent.toml build/port absent.toml
quietly build/keys
same "output of the small library's host" "2 entries, 2 builds, on" "$(build/host)"

case $1 in
installed) needs_libhyks build/port -config || die "Meson did not link the installed shared library" ;;
directory) refused "no debug information" "$checks/debug-info.sh" build/subprojects/hyks/libhyks.a ;;
git) "$checks/debug-info.sh" build/subprojects/hyks/libhyks{,-index}.a ;;
esac
