#!/usr/bin/env bash
# A crate that depends on hyks, with its default features, reads a setting. It needs no C compiler, and gets
# no C symbol. Sources that bring their crates, as the tarball does, need no network.
#
# Usage: rust-crate.sh SOURCE_DIRECTORY_OR_GIT_URL

source "$(dirname "$0")/check.sh"

(($# == 1)) || die "usage: rust-crate.sh SOURCE_DIRECTORY_OR_GIT_URL"

rm -rf rust-consumer
mkdir rust-consumer
cp -r "$checks/rust-crate/src" rust-consumer
options=(--manifest-path rust-consumer/Cargo.toml --target-dir rust-consumer/target)
if [[ -d $1 ]]; then
    sources=$(realpath "$1")
    dependency="path = '$sources'"
    cp "$sources/Cargo.lock" rust-consumer
    [[ ! -d $sources/vendor ]] || options+=(--offline --config "$sources/.cargo/config.toml")
else
    dependency="git = '$1'"
fi
manifest=$(<"$checks/rust-crate/Cargo.toml")
echo "${manifest/'path = "../../.."'/"$dependency"}" >rust-consumer/Cargo.toml
CC=false quietly cargo build "${options[@]}"

program=rust-consumer/target/debug/consumer
printf '[server]\nport = 8080\n' >rust-consumer/good.toml
same port 8080 "$("$program" rust-consumer/good.toml)"
printf '[server]\nport = 80a\n' >rust-consumer/bad.ini
refused "bad.ini:2: server.port:" "$program" rust-consumer/bad.ini
echo "a: 1" >rust-consumer/a.yaml
refused "built without YAML" "$program" rust-consumer/a.yaml

# The linker drops from the program what it does not call, so the library is searched as well.
symbols=$(nm "$program" rust-consumer/target/debug/deps/libhyks*.rlib 2>/dev/null)
[[ $symbols == *4hyks* ]] || die "nm finds none of the crate's Rust symbols"
same "C symbols" "" "$(grep -E ' (hyks_|key[A-Z]|ks[A-Z]|elektra)\w*$' <<<"$symbols")"
