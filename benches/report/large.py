"""Runs the programs in benches/large, and makes the tables under "Large sets"."""

import sys
from collections.abc import Callable
from typing import NamedTuple

import measure
import page

MILLION = 1_000_000

Figures = dict[tuple[str, str], float]


class Results(NamedTuple):
    """What a program printed, by workload and contender."""

    figures: Figures
    ratios: Figures

    def contenders(self) -> list[str]:
        return list(dict.fromkeys(contender for _, contender in self.figures))


def run(*command: object) -> Results:
    rows = measure.output(*command, policy="tuned")
    return Results(
        figures={(row[0], row[1]): float(row[2]) for row in rows},
        ratios={(row[0], row[1]): float(row[3]) for row in rows if len(row) > 3},
    )


def batch(program: str) -> str:
    results = run(program, "batch", MILLION)
    peer, single, *sizes = results.contenders()
    body = [
        [f"`{workload}`", f"{results.figures[workload, peer]:.0f}"]
        + [f"{results.ratios[workload, who]:.2f}" for who in [single, *sizes]]
        for workload in ("hit", "cascading", "miss")
    ]
    header = ["Workload", f"`{peer}`, ns", "One by one"]
    return page.table(header + [f"{int(size):,} a call" for size in sizes], body)


def life(program: str) -> str:
    columns = {
        "load": "Load, ns",
        "build": "Build, ns",
        "find": "Find, ns",
        "free": "Free, ns",
        "bytes": "Bytes",
        "index bytes": "Of them the index",
    }
    body = []
    for keys in MILLION, 10 * MILLION:
        figures = run(program, "life", keys).figures
        cells = (f"{figures[c, 'hyks']:.{1 if 'bytes' in c else 0}f}" for c in columns)
        body.append([f"{keys:,}", *cells])
    return page.table(["Keys", *columns.values()], body, labels=0)


def threads(program: str) -> str:
    body = []
    for keys in MILLION, 10 * MILLION:
        figures, ratios = run(program, "threads", keys)
        times = (f"{figures['build', count]:.1f}" for count in "12")
        body.append([f"{keys:,}", *times, f"{1 / ratios['build', '2']:.2f}"])
    header = ["Keys", "One thread, ns a key", "Two threads, ns a key", "Speed-up"]
    return page.table(header, body, labels=0)


def order(program: str) -> str:
    body = []
    for keys in MILLION // 10, MILLION:
        figures, ratios = run(program, "order", keys)
        others = (f"{ratios['load', way]:.2f}" for way in ("descending", "ascending"))
        body.append([f"{keys:,}", f"{figures['load', 'shuffled']:,.0f}", *others])
    header = ["Keys", "Shuffled, ns a key", "Descending", "Ascending"]
    return page.table(header, body, labels=0)


def engines(program: str) -> str:
    workloads = "build", "hit", "cascading", "miss", "batch"
    body = []
    for keys in (2**bits for bits in (10, 12, 14, 16, 17, 18, 20, 22)):
        ratios = run(program, "engines", keys).ratios
        body.append([f"{keys:,}", *(f"{ratios[w, 'cefs']:.2f}" for w in workloads)])
    return page.table(["Keys", *(f"`{w}`" for w in workloads)], body, labels=0)


PARTS: dict[str, Callable[[str], str]] = {
    part.__name__: part for part in (batch, life, threads, order, engines)
}


def main() -> None:
    sets, *wanted = sys.argv[1:]
    if set(wanted) - PARTS.keys():
        sys.exit(f"Usage: scripts/bench large [{'|'.join(PARTS)}]...")
    for name in wanted or PARTS:
        measure.say(f"Measuring: {name}")
        tables = PARTS[name](sets)
        page.publish(f"large-{name}", tables)
    page.publish("large", f"Measured on {page.machine()}.")


if __name__ == "__main__":
    main()
