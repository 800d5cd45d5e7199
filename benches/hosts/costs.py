"""Prints what its patches cost a host, patched over plain, and fails if that is over a limit.

Usage: costs.py HOST FILE...     (in the directory of the drivers and the host's plugins)
"""

import os
import re
import subprocess
import sys
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]


class Cost(NamedTuple):
    """One build on one input. A load includes freeing the result."""

    label: str
    names: int
    largest_table: int
    heap: int
    load: int
    lookups: int

    @property
    def instructions(self) -> int:
        return self.load + self.lookups


def measure(plugin: str, *file: str) -> list[Cost]:
    command = ["./costs", plugin, *file]
    # Blocks in malloc's cache would count as in use.
    uncached = os.environ | {"GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}
    lines = subprocess.check_output(command, env=uncached, text=True).splitlines()
    callgrind = ["valgrind", "--quiet", "--tool=callgrind", "--combine-dumps=yes"]
    subprocess.check_output([*callgrind, "--callgrind-out-file=dumps", *command])
    dumps = Path("dumps").read_text()
    totals = map(int, re.findall(r"^totals: (\d+)", dumps, re.MULTILINE))
    costs = []
    for line in lines:
        label, names, largest, heap = line.split("\t")
        load, lookups, unload = next(totals), next(totals), next(totals)
        costs.append(
            Cost(label, int(names), int(largest), int(heap), load + unload, lookups)
        )
    return costs


def compare(host: str, *file: str) -> list[tuple[Cost, Cost]]:
    plain = measure(f"./{host}-plain.so", *file)
    patched = measure(f"./{host}-patched.so", *file)
    return list(zip(plain, patched, strict=True))


def threshold() -> int:
    header = (ROOT / "include/hyks_index.h").read_text()
    return int(re.findall(r"#define HYKS_MAX_UNINDEXED (\d+)", header)[0])


class Report:
    """Prints figures, and remembers whether one was over its limit."""

    def __init__(self) -> None:
        self.is_over = False

    def figure(self, value: float, limit: float, digits: int = 3) -> str:
        self.is_over |= value > limit
        return f"{value:.{digits}f}" + (f" (OVER {limit})" if value > limit else "")

    def patches(self, host: str) -> None:
        for patch in sorted(ROOT.glob(f"examples/hosts/{host}*.patch")):
            added = re.findall(r"^\+(?!\+\+ )", patch.read_text(), re.MULTILINE)
            # The patch for cJSON also adds a public function.
            limit = 20 if host == "cjson" else 10
            print(f"{patch.name}: {self.figure(len(added), limit, 0)} added lines")

    def file(self, plain: Cost, patched: Cost) -> None:
        load = patched.load / plain.load
        both = patched.instructions / plain.instructions
        print(f"{plain.label}: {plain.names} names, {plain.largest_table} in one table")
        if plain.largest_table <= threshold():
            to_load, in_all = self.figure(load, 1.02), self.figure(both, 1.02)
            heap = f"{self.figure(patched.heap / plain.heap, 1.05)} of the heap"
        else:
            to_load, in_all = f"{load:.3f}", self.figure(both, 1)
            added = (patched.heap - plain.heap) / plain.names
            heap = f"{self.figure(added, 60, 1)} more bytes a name"
        print(
            f"    {to_load} of the instructions to load, {in_all} with lookups; {heap}"
        )

    def tables(self, pairs: list[tuple[Cost, Cost]]) -> None:
        for label, sizes in groupby(pairs, lambda pair: pair[0].label):
            ratios = {
                plain.names: patched.instructions / plain.instructions
                for plain, patched in sizes
            }
            worst, largest = max(ratios, key=ratios.__getitem__), max(ratios)
            print(f"{label}: one table of 1 to {largest} names, with lookups")
            print(
                f"    at most {self.figure(ratios[worst], 1.1)} of the instructions, at {worst};"
                f" {ratios[largest]:.3f} at {largest}"
            )


def main() -> int:
    host, *files = sys.argv[1:]
    report = Report()
    report.patches(host)
    for file in files:
        report.file(*compare(host, file)[0])
    report.tables(compare(host))
    return report.is_over


if __name__ == "__main__":
    sys.exit(main())
