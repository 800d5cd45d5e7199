#!/usr/bin/env bash
# Runs the daemon of daemon.c through an edit, a bad edit and its repair, and shows its log.
# Usage: daemon.sh PROGRAM

set -euo pipefail
program=$(realpath "$1")
cd "$(mktemp -d)"
trap 'kill "${daemon:-}" 2>/dev/null || true; rm -r "$PWD"' EXIT

# save FILE TEXT
save() {
    printf '\n$ cat >%s\n%b\n\n' "$1" "$2"
    printf '%b\n' "$2" >"$1"
}

# await COUNT TEXT: shows the log until that many lines have had the text.
await() {
    local line left=$1
    while ((left)); do
        read -r -t 60 line <&3 || { echo "the daemon did not say '$2'" >&2 && exit 1; }
        echo "    ${line//$PWD\//}"
        [[ $line != *"$2"* ]] || left=$((left - 1))
    done
}

mkdir conf.d
mkfifo .log
save daemon.conf '[server]\nport = 8000'
echo '$ DAEMON_SERVER_GREETING=Welcome daemon -o worker.interval=20ms . &'
DAEMON_SERVER_GREETING=Welcome "$program" -o worker.interval=20ms . &>.log &
daemon=$!
exec 3<.log
await 2 '"Welcome" on port 8000'

save conf.d/local.conf 'server.port = 9000'
await 2 'on port 9000'

save conf.d/local.conf 'server.port = 90000\nserver.greting = Hi'
await 1 'keeping the old settings'

printf '\n$ kill -HUP %%1\n'
kill -HUP "$daemon"
await 1 'keeping the old settings'

printf '\n$ rm conf.d/local.conf\n'
rm conf.d/local.conf
await 2 'on port 8000'

kill "$daemon"
wait "$daemon"
