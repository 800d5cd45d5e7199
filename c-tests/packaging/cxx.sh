#!/usr/bin/env bash
# A C++ project finds an installation, and its service loads and reloads the example proxy's file.
# Usage: cxx.sh PREFIX

source "$(dirname "$0")/check.sh"

prefix=$(cd "$1" && pwd)
rm -rf cxx-consumer
quietly cmake -S "$checks/cxx" -B cxx-consumer -DCMAKE_PREFIX_PATH="$prefix"
compile cxx-consumer

# expect TEXT: the service's next line ends in the text.
expect() {
    local line
    read -r -t 60 line <&3 || die "$program did not say '$1'"
    [[ $line == *"$1" ]] || die "$program said '$line', not '$1'"
}

trap 'kill "${service:-}" 2>/dev/null || true' EXIT
cd cxx-consumer || exit
mkfifo log
for program in ./with_config{,_static}; do
    refused absent.toml "$program" absent.toml

    cp "$root"/examples/proxy.{toml,token} .
    "$program" proxy.toml &>log &
    service=$!
    exec 3<log
    routes="GET/=shop POST/search=search"
    expect "8000 30 1048576 1 shop=192.0.2.10:80 search=192.0.2.20:9200 $routes"
    sed -i 's/9200/70000/' proxy.toml
    expect 'backend.#1.port: "70000" is not a whole number from 1 to 65535'
    sed -i 's/70000/9300/' proxy.toml
    expect "search=192.0.2.20:9300 $routes"
    kill "$service"
    wait "$service" || true
    service=
done
