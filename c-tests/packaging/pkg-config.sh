#!/usr/bin/env bash
# pkg-config's flags link a moved installation, dynamically and wholly statically.
# Usage: pkg-config.sh PREFIX VERSION

source "$(dirname "$0")/check.sh"

use_pkg_config "$1"
same "version in hyks.pc" "$2" "$(pkg-config --modversion hyks)"

compile_with_pkg_config hyks "$checks/consumer/main.c" dynamic
needs_libhyks dynamic || die "the plain flags did not link the shared library"
./dynamic

compile_with_pkg_config hyks "$checks/consumer/main.c" static --static
! needs_libhyks static || die "the static flags linked the shared library"
links_only_what_it_calls static
./static

same "version in hyks-config.pc" "$2" "$(pkg-config --modversion hyks-config)"
printf '[server]\nport = 8080\n' >app.toml
compile_with_pkg_config hyks-config "$checks/meson/port.c" dynamic
needs_libhyks dynamic -config || die "the plain flags did not link the shared libhyks-config"
compile_with_pkg_config hyks-config "$checks/meson/port.c" static --static
same ports "8080 8080" "$(./dynamic app.toml) $(./static app.toml)"
