#!/usr/bin/env bash
# A service that depends on hyks loads the example's configuration into its own structs, and reloads it. It needs
# no C compiler, and gets no C symbol. Sources that bring their crates, as the tarball does, need no network.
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
log=rust-consumer/log
trap 'kill "${service:-}" 2>/dev/null || true' EXIT

# start FILE
start() {
    [[ -z ${service:-} ]] || { kill "$service" && wait "$service"; } || true
    : >"$log"
    PROXY_BACKEND_0_PORT=81 "$program" "$1" >>"$log" 2>&1 &
    service=$!
}

# await TEXT: the service prints that within ten seconds.
await() {
    for _ in {1..200}; do
        ! grep -qF "$1" "$log" || return 0
        sleep 0.05
    done
    die "no '$1' in: $(<"$log")"
}

cp "$root/examples/proxy.toml" rust-consumer
start rust-consumer/proxy.toml
await 'server: Server { port: 8000, timeout: 30s, max_body: Size(1048576) }'
await 'Backend { name: "shop", host: 192.0.2.10, port: Some(81) }'
await '"/search": Route { backend: "search", methods: [Get, Post] }'
sed -i 's/^port = 8000/port = 70000/' rust-consumer/proxy.toml
await 'server.port: "70000" is not a whole number from 0 to 65535'
sed -i 's/^port = 70000/port = 8001\ntimeuot = 1/' rust-consumer/proxy.toml
await 'Server { port: 8001,'
await 'unknown setting; did you mean server.timeout?'

echo "a: 1" >rust-consumer/a.yaml
start rust-consumer/a.yaml
await "built without YAML"

# The linker drops from the program what it does not call, so the library is searched as well.
symbols=$(nm "$program" rust-consumer/target/debug/deps/libhyks*.rlib 2>/dev/null)
[[ $symbols == *4hyks* ]] || die "nm finds none of the crate's Rust symbols"
same "C symbols" "" "$(grep -E ' (hyks_|key[A-Z]|ks[A-Z]|elektra)\w*$' <<<"$symbols")"
