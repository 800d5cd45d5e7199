"""Runs the programs that take the measurements, which benches/common.sh has built."""

import argparse
import os
import shlex
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
BUILT = ROOT / "build/bench"
NAMES = ROOT.parent / "shared/names"

# In a smaller set, the blocks that the allocator has cached distort the heap figures.
MIN_WEIGHED = 500

# What `race` or `life` prints, by workload and contender.
Figures = dict[tuple[str, str], float]


class Names(NamedTuple):
    """A set of names: a file of real ones, or so many generated ones."""

    size: int
    file: Path | None = None

    def title(self) -> str:
        return f"{self.file.stem}, {self.size:,}" if self.file else f"{self.size:,}"


def name_sets(text: str) -> list[Names]:
    """The sets that a text like "my/names.txt,firefox,firefox:10,100000" stands for.

    A word is a count, a file, or one of the files in NAMES. With ":N" it is every Nth name of that.
    """

    def one(word: str) -> Names:
        if word.isdecimal() and int(word) > 0:
            return Names(int(word))
        source, colon, step = word.rpartition(":")
        if not (colon and step.isdecimal() and int(step) > 0):
            source, step = word, "1"
        file = Path(source) if Path(source).is_file() else NAMES / f"{source}.txt"
        if not file.is_file():
            raise argparse.ArgumentTypeError(f"there is no file {source} or {file}")
        lines = file.read_bytes().splitlines(keepends=True)[int(step) - 1 :: int(step)]
        if step != "1":
            file = BUILT / f"every-{step}" / file.name
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(b"".join(lines))
        return Names(len(lines), file.resolve())

    return [one(word) for word in text.split(",")]


def usual_sets(real: str, generated: str) -> str:
    """The `real` names are not part of the repository, so others may have to stand in."""
    return real if NAMES.is_dir() else generated


def output(*command: object, policy: str = "predict") -> list[list[str]]:
    """The tab-separated rows that a program prints. $BENCH_PREFIX goes before it."""
    words = shlex.split(os.environ.get("BENCH_PREFIX", "")) + list(map(str, command))
    environment = os.environ | {"HYKS_POLICY": policy}
    done = subprocess.run(words, env=environment, stdout=subprocess.PIPE, text=True)
    if done.returncode != 0:
        sys.exit(f"{shlex.join(words)} failed with status {done.returncode}")
    return [line.split("\t") for line in done.stdout.splitlines()]


def drive(
    driver: str,
    names: Names,
    workloads: Iterable[str],
    policy: str = "predict",
    peer: Path | None = None,
) -> Figures:
    """One run of `race` or `life`. The present tree is "hyks", and any other library is "peer"."""
    paths = [f"hyks={BUILT}/new/lib/libhyks.so", *([f"peer={peer}"] if peer else [])]
    source, chosen = names.file or names.size, ",".join(workloads)
    rows = output(BUILT / driver, source, chosen, *paths, policy=policy)
    return {(workload, who): float(figure) for workload, who, figure in rows}


def parser(subject: str, runs: int) -> argparse.ArgumentParser:
    """The arguments of a subject that takes the median of `runs` runs by default."""

    def count(text: str) -> int:
        if int(text) < 1:
            raise ValueError(text)
        return int(text)

    result = argparse.ArgumentParser(prog=f"scripts/bench {subject}")
    result.add_argument("--runs", type=count, default=runs, help="default: %(default)s")
    return result


def choices(
    parser: argparse.ArgumentParser, workloads: Sequence[str], sets: str
) -> argparse.Namespace:
    """Parses the arguments, which may also choose among `workloads` and the sets of names."""
    parser.add_argument(
        "--names", type=name_sets, default=sets, help=f"default: {sets}"
    )
    parser.add_argument("--peer", type=Path, help="a library with the same ABI")
    parser.add_argument("workloads", nargs="*", default=[], help=", ".join(workloads))
    options = parser.parse_intermixed_args()
    if unknown := set(options.workloads) - set(workloads):
        parser.error(f"no such workload: {', '.join(sorted(unknown))}")
    options.workloads = options.workloads or workloads
    return options


def say(message: str) -> None:
    """Reports progress."""
    print("==", message, file=sys.stderr)
