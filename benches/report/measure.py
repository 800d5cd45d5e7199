"""Runs the programs that take the measurements."""

import os
import shlex
import subprocess
import sys
from collections.abc import Iterable

Record = dict[str, str]


def output(*command: object, policy: str = "predict") -> list[list[str]]:
    """The tab-separated rows that a program prints. $BENCH_PREFIX goes before it."""
    words = shlex.split(os.environ.get("BENCH_PREFIX", "")) + list(map(str, command))
    environment = os.environ | {"HYKS_POLICY": policy}
    done = subprocess.run(words, env=environment, stdout=subprocess.PIPE, text=True)
    if done.returncode != 0:
        sys.exit(f"{shlex.join(words)} failed with status {done.returncode}")
    return [line.split("\t") for line in done.stdout.splitlines()]


class Experiments:
    """The program in benches/experiments. It uses real names if there are any."""

    def __init__(self, program: str) -> None:
        self.program = program
        self.real_names = int(output(program, "pool", "real")[1][0])

    def run(
        self, experiment: str, sizes: Iterable[int], source: str = "real"
    ) -> dict[int, list[Record]]:
        """The rows that an experiment gives for each size, by the names of their columns."""
        records = {}
        for size in sizes:
            header, *rows = output(self.program, experiment, source, size)
            records[size] = [dict(zip(header, row, strict=True)) for row in rows]
        return records

    def names(self) -> str:
        """Says which names the experiments use."""
        if not self.real_names:
            return "generated names"
        return f"real names (generated ones beyond {self.real_names:,} keys)"


def say(message: str) -> None:
    """Reports progress."""
    print("==", message, file=sys.stderr)
