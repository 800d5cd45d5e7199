# shellcheck shell=bash
# Shared by the scripts: where things are built, and how missing tools are installed.

set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build
jobs=$(getconf _NPROCESSORS_ONLN)

# Together these would take a third of the time that the Rust tests take to compile.
export CARGO_INCREMENTAL=${CARGO_INCREMENTAL:-0} CARGO_PROFILE_DEV_LTO=off

say() {
    printf '== %s\n' "$*" >&2
}

die() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
    exit 1
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || die "$(printf '%s failed:\n%s' "$*" "$output")"
}

# apt_install PACKAGE...: installs Debian packages, or says which to install.
apt_install() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    command -v apt-get >/dev/null || die "install what Debian calls $*, then run this again"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "run 'apt-get install $*' as root, then run this again"
        apt=(sudo "${apt[@]}")
    fi
    say "Installing $*"
    # One unreachable source fails the update, though the others may have all that is needed.
    "${apt[@]}" update >&2 || true
    quietly "${apt[@]}" install -y --no-install-recommends "$@"
}

# need COMMAND[:PACKAGE,...]...: installs the packages of the commands that are missing.
need() {
    local tool packages missing=()
    for tool; do
        if ! command -v "${tool%%:*}" >/dev/null; then
            IFS=, read -ra packages <<<"${tool#*:}"
            missing+=("${packages[@]}")
        fi
    done
    ((${#missing[@]} == 0)) || apt_install "${missing[@]}"
}

# need_build_tools [COMMAND[:PACKAGE,...]...]: all that builds the library, and these too.
need_build_tools() {
    command -v cargo >/dev/null || PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
    command -v cargo >/dev/null ||
        die "Rust is missing; install it from https://rustup.rs, then run this again"
    need cmake make cc:gcc,libc6-dev objcopy:binutils "$@"
    cc -E -include yaml.h -x c /dev/null &>/dev/null || apt_install libyaml-dev
}

# need_nightly [COMPONENT...]: Rust's nightly toolchain, which the sanitizers and Miri need.
need_nightly() {
    command -v rustup >/dev/null || die "this needs Rust's nightly toolchain, through rustup"
    [[ $(rustup toolchain list) == *nightly-[!0-9]* ]] ||
        rustup toolchain install nightly --profile minimal
    (($# == 0)) || quietly rustup component add --toolchain nightly "$@"
}

# test_tools CARGO_TEST_OPTION...: tests in tools/Cargo.toml. Both packages are named whichever is
# meant, so that the features stay the same and the crate is compiled once.
test_tools() {
    cargo test --locked --manifest-path "$root/tools/Cargo.toml" --target-dir "$root/target" \
        --package hyks-fuzz --package hyks-formats --no-default-features "$@"
}

# configure DIRECTORY [OPTION...]: configures hyks. Every directory that is configured this way
# shares cargo's work, so the crate is compiled once.
configure() {
    quietly cmake -S "$root" -B "$1" -DHYKS_CARGO_TARGET_DIR="$build/cargo" "${@:2}"
}

# compile DIRECTORY: builds a configured directory.
compile() {
    quietly cmake --build "$1" --parallel "$jobs"
}
