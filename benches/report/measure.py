"""Runs the programs that take the measurements."""

import os
import shlex
import subprocess
import sys


def output(*command: object, policy: str = "predict") -> list[list[str]]:
    """The tab-separated rows that a program prints. $BENCH_PREFIX goes before it."""
    words = shlex.split(os.environ.get("BENCH_PREFIX", "")) + list(map(str, command))
    environment = os.environ | {"HYKS_POLICY": policy}
    done = subprocess.run(words, env=environment, stdout=subprocess.PIPE, text=True)
    if done.returncode != 0:
        sys.exit(f"{shlex.join(words)} failed with status {done.returncode}")
    return [line.split("\t") for line in done.stdout.splitlines()]


def say(message: str) -> None:
    """Reports progress."""
    print("==", message, file=sys.stderr)
