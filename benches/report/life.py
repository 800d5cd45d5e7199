"""Times and weighs what programs do with Keys, in the present tree and in 0.1.0."""

from collections.abc import Sequence
from statistics import median

import measure
import page
from measure import Figures, Names, drive

TIMED = "fetch store annotate walk merge subtree request specified escapes".split()
WEIGHED = "bytes-0 bytes-1 bytes-5 bytes-copy".split()
SETS = "firefox,flat,libreoffice"


def table(
    columns: dict[Names, list[Figures]], workloads: Sequence[str], unit: str
) -> str:
    """The ratios to 0.1.0, each with the present figure in `unit`."""

    def cell(workload: str, runs: list[Figures]) -> str:
        ratio = median(run[workload, "new"] / run[workload, "old"] for run in runs)
        figure = median(run[workload, "new"] for run in runs)
        return f"{page.ratio(ratio)} ({figure:,.0f} {unit})"

    body = [
        [f"`{workload}`", *(cell(workload, runs) for runs in columns.values())]
        for workload in workloads
    ]
    return page.table(["Workload", *map(Names.title, columns)], body)


def times(sets: Sequence[Names], workloads: Sequence[str], runs: int) -> str:
    measure.say("Timing whole programs")
    columns = {
        names: [drive("life", names, workloads, ["old", "new"]) for _ in range(runs)]
        for names in sets
    }
    return table(columns, workloads, "ns")


def sizes(sets: Sequence[Names], workloads: Sequence[str]) -> str:
    """Each library gets a process of its own, so that both start from the same heap."""

    def weigh(names: Names, library: str) -> Figures:
        return drive("life", names, workloads, [library])

    columns = {names: [weigh(names, "old") | weigh(names, "new")] for names in sets}
    return table(columns, workloads, "bytes")


def main() -> None:
    parser = measure.parser("life", runs=5)
    options = measure.choices(parser, TIMED + WEIGHED, SETS)
    if not all(names.file for names in options.names):
        parser.error("life takes only real names")
    if timed := [w for w in TIMED if w in options.workloads]:
        print(times(options.names, timed, options.runs), end="\n\n")
    if weighed := [w for w in WEIGHED if w in options.workloads]:
        print(sizes(options.names, weighed))


if __name__ == "__main__":
    main()
