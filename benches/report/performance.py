"""Takes every measurement of docs/performance.md, and rewrites its tables and its plot."""

from collections import defaultdict
from itertools import product

import life
import measure
import page
import plots
import race
from measure import Names
from plots import Line

MILLION = 1_000_000
PLOTTED_SIZES = [30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000]


def against_peers(runs: int) -> str:
    """In large sets the peers are slow to race, so fewer workloads run there."""

    def rows(workloads: str) -> list[race.Row]:
        return [row for row in race.ROWS if row.workload in workloads.split()]

    usual = measure.name_sets(race.SETS)
    columns = {names: race.run(names, race.ROWS, runs) for names in usual}
    for names, workloads, count in [
        (Names(MILLION // 10), "hit cascading key miss load shuffled memory", runs),
        (Names(MILLION), "load shuffled memory", 1),
    ]:
        columns[names] = race.run(names, rows(workloads), count)
    return race.table(columns)


def batches() -> str:
    measure.say("Batches")
    rows = measure.output(measure.BUILT / "batches", MILLION, policy="tuned")
    peer, single, *sizes = dict.fromkeys(who for _, who, _, _ in rows)
    ratios = {(workload, who): float(ratio) for workload, who, _, ratio in rows}
    body = [
        [f"`{workload}`", *(page.ratio(ratios[workload, w]) for w in [single, *sizes])]
        + [f"{float(time):.0f}"]
        for workload, who, time, _ in rows
        if who == peer
    ]
    calls = (f"{int(size):,} a call" for size in sizes)
    return page.table(["Workload", "One by one", *calls, f"`{peer}`, ns"], body)


def draw_lookups(runs: int) -> None:
    measure.say("The plot")
    best: dict[str, dict[int, float]] = defaultdict(dict)
    # A shared machine slows down for seconds at a time, which would bend the curves. So go through
    # all sizes in each run, and keep the best times.
    for size, policy in product(PLOTTED_SIZES * runs, ["predict", "binary"]):
        figures = measure.drive("race", Names(size), ["hit"], policy)
        for (_, who), time in figures.items():
            times = best[policy if who == "hyks" else who]
            times[size] = min(time, times.get(size, time))

    lines = [
        Line("hyks", plots.BLUE, best["predict"]),
        Line("hyks without an index", plots.SKY, best["binary"]),
        Line("Boost's flat map with XXH3", plots.GREY, best["boost+xxh3"], "--"),
        Line("GLib's hash table", plots.GREEN, best["glib"], "--"),
        Line("bsearch with strcmp", plots.RED, best["bsearch"], "--"),
    ]
    file, y_label = page.PLOTS / "lookup.svg", "Lookup of a stored name, ns"
    plots.against_size(file, y_label, {"": lines}, log_steps=[1, 2, 5])


def main() -> None:
    runs = measure.parser("performance", runs=3).parse_args().runs
    sets = measure.name_sets(life.SETS)
    sections = {
        "life": life.table(sets, life.TIMED, runs),
        "memory": life.sizes(sets, life.WEIGHED),
        "race": against_peers(runs),
        "batches": batches(),
        "machine": f"Measured with `--runs {runs}` on {page.machine()}.",
    }
    draw_lookups(runs)
    print(*sections.values(), sep="\n\n")
    page.rewrite("performance.md", sections)


if __name__ == "__main__":
    main()
