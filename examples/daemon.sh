#!/usr/bin/env bash
# Runs the proxy of daemon.c through its texts, an edit, a new secret and some bad edits, and shows its log.
# Usage: daemon.sh PROGRAM

set -euo pipefail
program=$(realpath "$1") examples=$(dirname "$(realpath "$0")")
cd "$(mktemp -d)"
trap 'kill "${pid:-}" 2>/dev/null || true; rm -r "$PWD"' EXIT
cp "$examples"/proxy.{toml,token} .
ln -s "$program" daemon

# show COMMAND: prints the command, and runs it.
show() {
    printf '\n$ %s\n' "$1"
    eval "$1"
}

# await TEXT...: shows the log until it has had a line with each text, in any order.
await() {
    local line at left=("$@")
    while ((${#left[@]})); do
        read -r -t 60 line <&3 || { echo "the daemon did not say '${left[*]}'" >&2 && exit 1; }
        echo "    ${line//$PWD\//}"
        [[ $line != *-token* ]] || { echo "the daemon has logged its secret" >&2 && exit 1; }
        for at in "${!left[@]}"; do
            [[ $line != *"${left[at]}"* ]] || { unset "left[at]" && break; }
        done
    done
}

# Each of the two workers logs its routes.
await_route() {
    await "/search goes to $1" "/search goes to $1" "${@:2}"
}

show './daemon --help'
show 'PROXY_BACKEND_0_PORT=8081 ./daemon -p 9000 --print-config proxy.toml | tee saved.toml'
show './daemon --check-config saved.toml'

mkfifo .log
show './daemon proxy.toml &>.log &'
pid=$!
exec 3<.log
await_route 192.0.2.20:9200

show "sed -i 's/9200/9201/' proxy.toml"
await_route 192.0.2.20:9201 'set: backend.#1.port = 9201'

show 'echo another-token >proxy.token'
await_route 192.0.2.20:9201 'set: admin.token = ***'

show "cp proxy.toml good.toml; sed -i 's/9201/92010/; s/^host/hots/' proxy.toml"
await 'did you mean backend.#0.host?' '"92010" is not' 'keeping the old settings'

show "sed 's/8000/8001/' good.toml >next.toml; mv next.toml proxy.toml"
await 'server.port: a change needs a restart' 'keeping the old settings'

show "sed 's/name = \"shop\"/name = \"store\"/' good.toml >next.toml; mv next.toml proxy.toml"
await 'no backend has that name' 'keeping the old settings'

show "kill -HUP \$pid"
await 'no backend has that name' 'keeping the old settings'

kill "$pid"
wait "$pid"
