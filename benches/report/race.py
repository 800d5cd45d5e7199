"""Runs the race on each set of names, and makes the table of ratios."""

import argparse
import ctypes
from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import NamedTuple

import measure
import page
import plots


class Row(NamedTuple):
    """A workload and the figures that the project aims for and must reach."""

    workload: str
    peer: str | None
    goal: float
    limit: float
    policy: str | None = None
    # The goal and the limit in the large sets, if it runs there.
    large: tuple[float, float] | None = None

    def label(self) -> str:
        policy = f", `{self.policy}`" if self.policy else ""
        return f"`{self.workload}`{policy}" + ("" if self.peer else ", bytes a key")


ROWS = [
    Row("hit", "boost+xxh3", 0.9, 1.3, large=(0.9, 1.25)),
    Row("cascading", "boost+xxh3", 0.9, 1.3),
    Row("key", "boost+xxh3", 0.7, 1.0, large=(0.9, 1.25)),
    Row("miss", "boost+xxh3", 1.0, 1.7, large=(1.0, 1.5)),
    Row("build", "boost+xxh3", 0.5, 0.9),
    Row("binary", "bsearch", 0.6, 1.0),
    Row("pattern", "bsearch", 0.5, 0.75, "predict"),
    Row("pattern", "bsearch", 0.2, 0.4, "tuned"),
    Row("churn", "bsearch", 1.0, 1.6, "predict"),
    Row("churn", "bsearch", 1.0, 1.6, "tuned"),
    Row("churn", "bsearch", 0.5, 0.8, "dynamic"),
    Row("load", "glib", 0.7, 1.2, large=(0.7, 1.2)),
    Row("shuffled", "glib", 2, 3, large=(4, 6)),
    Row("startup", "glib", 0.6, 1.0, "tuned"),
    Row("memory", None, 75, 110),
]


class Column(NamedTuple):
    """A set of names."""

    title: str
    # What the driver takes: a file, or how many names to generate.
    source: Path | int
    # For the rows that name none.
    policy: str

    def targets(self, row: Row) -> tuple[float, float] | None:
        """The row's goal and limit here, if it runs here."""
        return row.large if isinstance(self.source, int) else (row.goal, row.limit)


Runs = dict[tuple[Row, Column], list[float]]

LARGE_SIZES = [100_000, 1_000_000]
# One run of this many keys takes as long as all the others together, so few runs have it.
RARE_FROM = 1_000_000
RARE_STEP = 3


def columns(names: Path) -> list[Column]:
    sizes = sorted((len(f.read_bytes().splitlines()), f) for f in names.glob("*.txt"))
    # The default policy is meant for larger sets than the smallest file.
    return [
        Column(f"{file.stem}, {size:,}", file, "predict" if i else "tuned")
        for i, (size, file) in enumerate(sizes)
    ] + [Column(f"{size:,}", size, "tuned") for size in LARGE_SIZES]


def has_policy(library: Path, policy: str) -> bool:
    """Given a policy that it lacks, a library would silently race under its default."""
    hyks = ctypes.CDLL(str(library))
    hyks.ksNew.restype = ctypes.c_void_p
    keys = ctypes.c_void_p(hyks.ksNew(ctypes.c_size_t(0), None))
    status: int = hyks.hyks_ks_set_policy(keys, policy.encode())
    hyks.ksDel(keys)
    return status == 0


def race(
    driver: Path, library: Path, column: Column, rows: list[Row]
) -> dict[Row, float]:
    """One run on one set: each row's ratio to its peer, or its bytes."""
    by_policy = defaultdict(list)
    for row in filter(column.targets, rows):
        by_policy[row.policy or column.policy].append(row)
    results = {}
    for policy, group in by_policy.items():
        workloads = ",".join(row.workload for row in group)
        lines = measure.output(
            driver, column.source, workloads, f"hyks={library}", policy=policy
        )
        figures = {(workload, who): float(figure) for workload, who, figure in lines}
        for row in group:
            peer = figures[row.workload, row.peer] if row.peer else 1
            results[row] = figures[row.workload, "hyks"] / peer
    return results


def cell(row: Row, figures: list[float]) -> str:
    if not figures:
        return ""
    figure = median(figures)
    if not row.peer:
        return f"{figure:.0f}"
    return f"**{figure:.2f}**" if round(figure, 2) > 1 else f"{figure:.2f}"


def draw(file: Path, rows: list[Row], runs: Runs) -> None:
    titles = {r: f"{r.label()} / {r.peer}".replace("`", "") for r in rows if r.peer}
    sets: dict[str, dict[str, float]] = defaultdict(dict)
    for (row, column), figures in runs.items():
        if row.peer and figures:
            sets[column.title][titles[row]] = median(figures)
    if sets:
        x_label = "Time of hyks over that of the peer; below 1, hyks is faster"
        plots.ratios(file, x_label, list(titles.values()), sets)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/bench race",
        epilog="With workloads named or --small, docs/ is left alone.",
    )
    for name in "driver", "library", "names":
        parser.add_argument(name, type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--runs", type=int, default=5, help="default: %(default)s")
    parser.add_argument("--small", action="store_true", help="skip the large sets")
    parser.add_argument("workload", nargs="*", default=[], help="default: all")
    options = parser.parse_intermixed_args()
    if unknown := set(options.workload) - {row.workload for row in ROWS}:
        parser.error(f"no such workload: {', '.join(sorted(unknown))}")
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    return options


def main() -> None:
    options = arguments()
    rows = [row for row in ROWS if row.workload in (options.workload or [row.workload])]
    for row in list(rows):
        if row.policy and not has_policy(options.library, row.policy):
            measure.say(f"Skipping {row.label()}: the library lacks that policy")
            rows.remove(row)
    sets = columns(options.names)
    if options.small:
        sets = [column for column in sets if isinstance(column.source, Path)]

    runs: Runs = defaultdict(list)
    for run in range(options.runs):
        measure.say(f"Run {run + 1} of {options.runs}")
        for column in sets:
            is_rare = isinstance(column.source, int) and column.source >= RARE_FROM
            if is_rare and run % RARE_STEP:
                continue
            results = race(options.driver, options.library, column, rows)
            for row, figure in results.items():
                runs[row, column].append(figure)

    header = ["Workload", "Peer", *(column.title for column in sets)]
    body = [
        [row.label(), f"`{row.peer}`" if row.peer else ""]
        + [cell(row, runs[row, column]) for column in sets]
        for row in rows
    ]
    method = f"Median of {options.runs} runs"
    if not options.small:
        method += f" ({len(range(0, options.runs, RARE_STEP))} for {RARE_FROM:,} keys)"
    write = not (options.workload or options.small)
    page.publish(
        "race",
        page.table(header, body, labels=2),
        f"{method if options.runs > 1 else 'One run'},\non {page.machine()}.",
        write=write,
    )
    draw(page.plot_folder(write) / "race.svg", rows, runs)
    for (row, column), figures in runs.items():
        targets = column.targets(row)
        if targets and median(figures) > targets[1]:
            print(
                f"Over the limit of {targets[1]} (goal {targets[0]}):",
                f"{row.label()} on {column.title} keys, {median(figures):.2f}",
                f"(runs: {min(figures):.2f} to {max(figures):.2f})",
            )


if __name__ == "__main__":
    main()
