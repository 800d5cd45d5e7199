#!/usr/bin/env bash
# In the system's directories, pkg-config gives no -L for hyks. Any other installation within one prefix
# can be moved. What counts is the prefix that is installed to, not the one that was configured.
# Usage: system-prefix.sh CARGO_TARGET_DIR

source "$(dirname "$0")/check.sh"

# stage PREFIX LIBDIR [INSTALL_OPTION...]: installs below ./staged.
stage() {
    quietly cmake -B library -S "$root" -DCMAKE_INSTALL_PREFIX="$1" -DCMAKE_INSTALL_LIBDIR:PATH="$2"
    rm -rf staged
    DESTDIR=$PWD/staged quietly cmake --install library "${@:3}"
    use_pkg_config "$PWD/staged"
}

is_in_system() {
    local name
    for name in hyks hyks-config hyks-index; do
        same "flags of $name" "-l$name" "$(pkg-config --libs "$name" | xargs)"
    done
    same "flags for the headers" -I/usr/include/hyks "$(pkg-config --cflags hyks | xargs)"
    PKG_CONFIG_SYSROOT_DIR=$PWD/staged compile_with_pkg_config hyks "$checks/consumer/main.c" program
    LD_LIBRARY_PATH=$PWD/staged$libdir ./program
}

can_be_moved() {
    rm -rf moved
    mv "staged$1" moved
    use_pkg_config "$PWD/moved"
    compile_with_pkg_config hyks "$checks/consumer/main.c" program
    ./program
}

rm -rf library
quietly cmake -S "$root" -B library -DHYKS_CARGO_TARGET_DIR="$1" -DHYKS_BUILD_COMMAND=OFF
compile library
multiarch=lib/$(cc -print-multiarch)

stage /usr "${multiarch%/}"
is_in_system
stage /usr /usr/lib
is_in_system
stage /usr/local lib --prefix /usr/
is_in_system
stage / lib
is_in_system

stage /usr "${multiarch%/}" --prefix /opt/hyks
can_be_moved /opt/hyks
stage /usr/local /usr/local/lib
can_be_moved /usr/local

stage /opt/hyks "/opt/other libraries"
same "flags for a directory outside the prefix" '-I/opt/hyks/include/hyks -L/opt/other\ libraries -lhyks' \
    "$(pkg-config --cflags --libs hyks | sed 's/ *$//')"
