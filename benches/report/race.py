"""Runs the race on sets of names, and makes the table of ratios."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

import measure
import page
from measure import Figures, Names


class Row(NamedTuple):
    workload: str
    # None for a figure that is a size.
    peer: str | None
    policy: str | None = None

    def label(self) -> str:
        policy = f", `{self.policy}`" if self.policy else ""
        return f"`{self.workload}`{policy}" + ("" if self.peer else ", bytes a key")


ROWS = [
    Row("hit", "boost+xxh3"),
    Row("cascading", "boost+xxh3"),
    Row("key", "boost+xxh3"),
    Row("miss", "boost+xxh3"),
    Row("build", "boost+xxh3"),
    Row("binary", "bsearch"),
    Row("pattern", "bsearch", "predict"),
    Row("pattern", "bsearch", "tuned"),
    Row("churn", "bsearch", "predict"),
    Row("churn", "bsearch", "dynamic"),
    Row("load", "glib"),
    Row("shuffled", "glib"),
    Row("startup", "glib", "predict"),
    Row("startup", "glib", "tuned"),
    Row("memory", None),
]
SETS = measure.usual_sets(
    "firefox:93,firefox:10,gsettings,firefox,flat,libreoffice", "30,300,3000,15000"
)

# The runs of each row on one set.
Column = dict[Row, list[Figures]]


def usual_policy(names: Names) -> str:
    """For rows that name none. In a large set, `tuned` picks the better engine."""
    return "predict" if names.size < 100_000 else "tuned"


def run(
    names: Names, rows: Sequence[Row], runs: int, library: Path | None = None
) -> Column:
    measure.say(f"Race: {names.title()} keys")
    by_policy = defaultdict(list)
    for row in rows:
        by_policy[row.policy or usual_policy(names)].append(row)
    column: Column = defaultdict(list)
    for policy, group in list(by_policy.items()) * runs:
        workloads = (row.workload for row in group)
        figures = measure.drive("race", names, workloads, policy, library)
        for row in group:
            if row.peer or names.size >= measure.MIN_WEIGHED:
                column[row].append(figures)
    return column


def cell(row: Row, runs: list[Figures], peer: str | None) -> str:
    if not runs:
        return ""
    if not peer:
        return f"{median(run[row.workload, 'hyks'] for run in runs):.0f}"
    ratios = (run[row.workload, "hyks"] / run[row.workload, peer] for run in runs)
    return page.ratio(median(ratios))


def table(columns: dict[Names, Column], against_library: bool = False) -> str:
    """The ratios to each row's peer, or else to the library of `--peer`."""
    body = []
    # Sizes of two libraries in one process differ by what the allocator has cached.
    for row in (row for row in ROWS if row.peer or not against_library):
        peer = "peer" if against_library else row.peer
        cells = [cell(row, column[row], peer) for column in columns.values()]
        if any(cells):
            peer_title = f"`{peer}`" if peer else ""
            body.append([row.label(), peer_title, *cells])
    return page.table(["Workload", "Peer", *map(Names.title, columns)], body, labels=2)


def main() -> None:
    parser = measure.parser("race", runs=3)
    workloads = list(dict.fromkeys(row.workload for row in ROWS))
    options = measure.choices(parser, workloads, SETS)
    rows = [row for row in ROWS if row.workload in options.workloads]
    columns = {n: run(n, rows, options.runs, options.peer) for n in options.names}
    print(table(columns))
    if options.peer:
        print(f"\n{table(columns, against_library=True)}")


if __name__ == "__main__":
    main()
