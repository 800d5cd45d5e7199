"""Times and weighs what programs do with Keys."""

from collections.abc import Sequence
from pathlib import Path
from statistics import median

import measure
import page
from measure import Figures, Names

TIMED = "fetch store annotate walk merge subtree request specified escapes".split()
WEIGHED = "bytes-0 bytes-1 bytes-5 bytes-copy".split()
SETS = measure.usual_sets("firefox:93,firefox,flat,libreoffice", "30,3000,15000")


def table(
    sets: Sequence[Names], workloads: Sequence[str], runs: int, peer: Path | None = None
) -> str:
    """Nanoseconds or bytes, after the ratio to any `peer`."""

    def cell(workload: str, runs: list[Figures]) -> str:
        figure = f"{median(run[workload, 'hyks'] for run in runs):,.0f}"
        if not peer:
            return figure
        ratio = median(run[workload, "hyks"] / run[workload, "peer"] for run in runs)
        return f"{page.ratio(ratio)} ({figure})"

    def column(names: Names) -> list[str]:
        measure.say(f"Life: {names.title()} keys")
        done = [measure.drive("life", names, workloads, peer=peer) for _ in range(runs)]
        return [cell(workload, done) for workload in workloads]

    rows = zip((f"`{name}`" for name in workloads), *map(column, sets), strict=True)
    return page.table(["Workload", *map(Names.title, sets)], rows)


def sizes(
    sets: Sequence[Names], workloads: Sequence[str], peer: Path | None = None
) -> str:
    large = [names for names in sets if names.size >= measure.MIN_WEIGHED]
    return table(large or sets, workloads, 1, peer)


def main() -> None:
    options = measure.choices(measure.parser("life", runs=5), TIMED + WEIGHED, SETS)
    if timed := [w for w in TIMED if w in options.workloads]:
        print(table(options.names, timed, options.runs, options.peer), end="\n\n")
    if weighed := [w for w in WEIGHED if w in options.workloads]:
        print(sizes(options.names, weighed, options.peer))


if __name__ == "__main__":
    main()
