"""Runs the race on each file of names, and makes the table of ratios."""

import argparse
from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import NamedTuple

import measure
import page


class Row(NamedTuple):
    """A workload and the figures that the project aims for and must reach."""

    workload: str
    peer: str | None
    goal: float
    limit: float
    policy: str | None = None

    def label(self) -> str:
        policy = f", `{self.policy}`" if self.policy else ""
        return f"`{self.workload}`{policy}" + ("" if self.peer else ", bytes a key")


ROWS = [
    Row("hit", "boost+xxh3", 0.9, 1.3),
    Row("cascading", "boost+xxh3", 0.9, 1.3),
    Row("key", "boost+xxh3", 0.7, 1.0),
    Row("miss", "boost+xxh3", 1.0, 1.7),
    Row("build", "boost+xxh3", 0.5, 0.9),
    Row("binary", "bsearch", 0.6, 1.0),
    Row("pattern", "bsearch", 0.5, 0.75, "predict"),
    Row("pattern", "bsearch", 0.2, 0.4, "tuned"),
    Row("churn", "bsearch", 1.0, 1.6, "predict"),
    Row("churn", "bsearch", 1.0, 1.6, "tuned"),
    Row("load", "glib", 0.7, 1.2),
    Row("shuffled", "glib", 2, 3),
    Row("startup", "glib", 0.6, 1.0, "tuned"),
    Row("memory", None, 75, 110),
]


def race(
    driver: Path, library: Path, file: Path, rows: list[Row], usual_policy: str
) -> dict[Row, float]:
    """One run on one file: each row's ratio to its peer, or its bytes."""
    by_policy = defaultdict(list)
    for row in rows:
        by_policy[row.policy or usual_policy].append(row)
    results = {}
    for policy, group in by_policy.items():
        workloads = ",".join(row.workload for row in group)
        lines = measure.output(
            driver, file, workloads, f"hyks={library}", policy=policy
        )
        figures = {(workload, who): float(figure) for workload, who, figure in lines}
        for row in group:
            peer = figures[row.workload, row.peer] if row.peer else 1
            results[row] = figures[row.workload, "hyks"] / peer
    return results


def cell(row: Row, figure: float) -> str:
    if not row.peer:
        return f"{figure:.0f}"
    return f"**{figure:.2f}**" if round(figure, 2) > 1 else f"{figure:.2f}"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/bench race",
        epilog="With workloads named, the table is printed and not written to docs/.",
    )
    for name in "driver", "library", "names":
        parser.add_argument(name, type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--runs", type=int, default=3, help="default: %(default)s")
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
    sizes = {f: len(f.read_bytes().splitlines()) for f in options.names.glob("*.txt")}
    files = sorted(sizes, key=lambda file: sizes[file])

    runs = defaultdict(list)
    for run in range(options.runs):
        measure.say(f"Run {run + 1} of {options.runs}")
        for file in files:
            policy = "tuned" if file == files[0] else "predict"
            results = race(options.driver, options.library, file, rows, policy)
            for row, figure in results.items():
                runs[row, file].append(figure)
    medians = {place: median(figures) for place, figures in runs.items()}

    header = ["Workload", "Peer", *(f"{f.stem}, {sizes[f]:,} keys" for f in files)]
    body = [
        [row.label(), f"`{row.peer}`" if row.peer else ""]
        + [cell(row, medians[row, file]) for file in files]
        for row in rows
    ]
    page.publish(
        "race",
        page.table(header, body, labels=2),
        f"Median of {options.runs} runs on {page.machine()}.",
        write=not options.workload,
    )
    for (row, file), figure in medians.items():
        if figure > row.limit:
            spread = f"{min(runs[row, file]):.2f} to {max(runs[row, file]):.2f}"
            print(
                f"Over the limit of {row.limit} (goal {row.goal}):",
                f"{row.label()} on {file.stem}, {figure:.2f} (runs: {spread})",
            )


if __name__ == "__main__":
    main()
