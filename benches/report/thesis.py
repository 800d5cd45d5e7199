"""Repeats the experiments of Micheli, "Alteration Predictive Hybrid Search" (2018)."""

import argparse
import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import accumulate
from pathlib import Path
from statistics import mean, median

import measure
import page
import plots
from plots import Line

# The bands of sizes in which the thesis's graphs have 6, 5, 4 and 3 parts, then 1.35 cells a key.
SEED_BANDS = [
    range(2, 15),
    range(15, 30, 2),
    range(30, 240, 19),
    range(240, 1280, 148),
    range(1280, 5121, 3840),
]
HSEARCH_SIZES = range(50, 19551, 1500)
HYBRID_SIZES = [30, 100, 300, 600, 1000, 2000, 5000, 10000]
HISTORIES = {5: plots.GREEN, 7: plots.ORANGE, 9: plots.RED, 11: plots.PINK}
WORST_SIZES = [1000, 10000]
BREAK_EVEN_SIZES = [2, 4, 8, 16, 32, 64, 128, 256, 1024, 4096, 16384, 131072, 1048576]
LIMIT_SIZES = [2, 4, 6, 8, 16, 32, 64, 128, 256, 600]
# Below this, `predict` builds no index.
ACTION_LIMIT = 6
# The same in the thesis, whose summary leaves smaller sets out.
THESIS_LIMIT = 600

Record = dict[str, str]


def run(experiment: str, sizes: Iterable[int]) -> dict[int, list[Record]]:
    """The rows that an experiment gives for each size, by the names of their columns."""
    records = {}
    for size in sizes:
        program = measure.BUILT / "cargo/release/thesis"
        header, *rows = measure.output(program, experiment, size)
        records[size] = [dict(zip(header, row, strict=True)) for row in rows]
    return records


def seeds(_: Path) -> list[str]:
    """Section 5.4."""

    def summary(rows: list[Record]) -> tuple[float, float, float]:
        """The share of builds that need one seed, the 99.5% quantile, and the most."""
        counts = sorted((float(row["seeds"]), int(row["builds"])) for row in rows)
        tried = [number for number, _ in counts]
        total = sum(builds for _, builds in counts)
        shares = [so_far / total for so_far in accumulate(n for _, n in counts)]
        quantile = next(n for n, share in zip(tried, shares) if share >= 0.995)
        return dict(zip(tried, shares)).get(1, 0), quantile, tried[-1]

    body = []
    for band in SEED_BANDS:
        sizes = map(summary, run("seeds", band).values())
        first, quantile, most = zip(*sizes, strict=True)
        body.append(
            [f"{band.start:,} to {band.stop - 1:,}", f"{min(first):.2%}"]
            + [f"{max(quantile):.0f}"]
            + [f"{max(most):.0f}" if math.isfinite(max(most)) else "a build failed"]
        )
    header = ["Keys", "First seed works", "Seeds for 99.5% of builds", "Most seeds"]
    paper = ["The thesis, all but the smallest sets", "99.5% or more", "1", "about 4"]
    return [page.table(header, [*body, paper])]


def hsearch(_: Path) -> list[str]:
    """Section 5.5."""
    rows = [row for [row] in run("hsearch", HSEARCH_SIZES).values()]

    def ratio(ours: str, pick: Callable[[list[float]], float]) -> str:
        loads = (
            [float(row[load]) for load in ("25", "50", "75", "100")] for row in rows
        )
        ratios = (float(row[ours]) / pick(times) for row, times in zip(rows, loads))
        return f"{mean(ratios):.2f}"

    header = ["Build of the OPMPHM", "To `hsearch` at its worst load", "At its best"]
    body = [
        [label, ratio(column, max), ratio(column, min)]
        for column, label in [
            ("keyset", "In a KeySet, whose Keys hold their hashes"),
            ("hashing", "With the names hashed first"),
        ]
    ]
    return [page.table(header, [*body, ["The thesis", "about 2.5", ""]])]


def break_even(folder: Path) -> list[str]:
    """Section 5.6.1."""
    records = run("break-even", BREAK_EVEN_SIZES)

    def column(name: str) -> dict[int, float]:
        return {n: median(float(r[name]) for r in rows) for n, rows in records.items()}

    measured, tuned = column("break_even"), column("tuned")
    predict = {
        n: n + 5000 for n in sorted([ACTION_LIMIT, *records]) if n >= ACTION_LIMIT
    }
    lines = [
        Line(
            "measured", "black", {n: k for n, k in measured.items() if 0 < k < math.inf}
        ),
        Line("rule of tuned", plots.BLUE, tuned, "--"),
        Line("rule of predict (default)", plots.SKY, predict, "--"),
    ]
    y_label = "Lookups that repay an index"
    plots.against_size(folder / "break-even.svg", y_label, {"": lines}, log_steps=[1])

    columns = {
        "Build, ns a key": {n: time / n for n, time in column("build").items()},
        "Lookup without, ns": column("unindexed"),
        "Lookup with, ns": column("indexed"),
        "Break-even": measured,
        "Rule of `tuned`": tuned,
    }
    body = [
        [f"{n:,}", *(f"{c[n]:,.0f}".replace("inf", "never") for c in columns.values())]
        for n in records
    ]
    return [page.table(["Keys", *columns], body, labels=0)]


def hybrid(folder: Path) -> list[str]:
    """Section 5.6, and the clairvoyant choice."""
    figures: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for size, rows in run("hybrid", HYBRID_SIZES).items():
        for row in rows:
            figures[row["label"]][size].append(float(row["figure"]))

    def ratios(label: str, other: str, size: int) -> list[float]:
        pairs = zip(figures[label][size], figures[other][size], strict=True)
        return [ours / theirs for ours, theirs in pairs]

    def line(label: str, title: str, colour: str, dashes: str = "-") -> Line:
        saved = {n: 100 - 100 * mean(ratios(label, "binary", n)) for n in HYBRID_SIZES}
        return Line(title, colour, saved, dashes)

    def histories(kind: str) -> list[Line]:
        return [line(f"{kind}-{n}", f"{n} bits", hue) for n, hue in HISTORIES.items()]

    panels = {
        "hyks": [
            line("clairvoyant", "clairvoyant", plots.GREY, "--"),
            line("tuned", "tuned", plots.BLUE),
            line("predict", "predict (default)", plots.SKY),
        ],
        "The thesis's search, new pattern": histories("new"),
        "The same, pattern seen twice": histories("seen"),
    }
    y_label = "Time saved against policy binary, %"
    plots.against_size(folder / "hybrid.svg", y_label, panels)

    def summary(label: str, title: str) -> list[str]:
        sizes = [size for size in HYBRID_SIZES if size >= THESIS_LIMIT]
        to_binary = [ratio for n in sizes for ratio in ratios(label, "binary", n)]
        saved = [1 - ratio for ratio in to_binary if ratio < 1]
        lost = [1 - 1 / ratio for ratio in to_binary if ratio >= 1]
        to_best = mean(r for n in sizes for r in ratios(label, "clairvoyant", n))
        means = [f"{mean(shares):.1%}" if shares else "" for shares in (saved, lost)]
        return [title, f"{len(saved) / len(to_binary):.0%}", *means, f"{to_best:.2f}"]

    header = ["Search", "Patterns won", "Saved in those", "Lost in the others"]
    body = [
        summary("tuned", "`tuned`"),
        summary("predict", "`predict`"),
        *(summary(f"new-{n}", f"{n} bits, new pattern") for n in HISTORIES),
        *(summary(f"seen-{n}", f"{n} bits, seen twice") for n in HISTORIES),
        ["The thesis, 9 bits", "over 90%", "8.5% to 20.9%", "2.5% to 6.8%", ""],
    ]
    repaid = median(figures["break-even"][10000])
    return [
        page.table([*header, "Ratio to clairvoyant"], body),
        f"At 10,000 keys a build was repaid after {repaid:,.0f} lookups; "
        "in the thesis, after about 12,500.",
    ]


def limit(_: Path) -> list[str]:
    """Section 5.6.3."""
    records = run("limit", LIMIT_SIZES).values()
    ratios = [[float(row["ratio"]) for row in rows] for rows in records]
    body = [
        ["Patterns won", *(f"{mean(r < 1 for r in own):.0%}" for own in ratios)],
        ["Time saved", *(f"{1 - mean(own):.0%}" for own in ratios)],
    ]
    return [page.table(["Keys", *map(str, LIMIT_SIZES)], body)]


def worst(_: Path) -> list[str]:
    """Each policy's worst pattern."""
    cells = defaultdict(list)
    for rows in run("worst", WORST_SIZES).values():
        for policy in dict.fromkeys(row["policy"] for row in rows):
            own = (row for row in rows if row["policy"] == policy)
            ratio, pattern = max((float(row["ratio"]), row["pattern"]) for row in own)
            cells[policy].append(f"{ratio:.1f} ({pattern})")
    header = ["Policy", *(f"{size:,} keys" for size in WORST_SIZES)]
    body = [[f"`{policy}`", *row] for policy, row in cells.items()]
    return [page.table(header, body, labels=len(header))]


EXPERIMENTS = {
    step.__name__.replace("_", "-"): step
    for step in (seeds, hsearch, break_even, hybrid, limit, worst)
}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="scripts/bench thesis",
        epilog="With experiments named, docs/ is left alone and plots go to build/bench.",
    )
    parser.add_argument("experiments", nargs="*", help=", ".join(EXPERIMENTS))
    chosen = parser.parse_args().experiments
    if unknown := set(chosen) - set(EXPERIMENTS):
        parser.error(f"no such experiment: {', '.join(sorted(unknown))}")

    sections = {}
    for name in chosen or EXPERIMENTS:
        measure.say(f"Experiment: {name}")
        paragraphs = EXPERIMENTS[name](measure.BUILT if chosen else page.PLOTS)
        sections[name] = "\n\n".join(paragraphs)
        print(sections[name], end="\n\n", flush=True)
    if not chosen:
        names = "real" if measure.NAMES.is_dir() else "generated"
        sections["machine"] = f"Measured on {names} names, on {page.machine()}."
        page.rewrite("thesis.md", sections)


if __name__ == "__main__":
    main()
