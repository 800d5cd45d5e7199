"""Fits the rule of the `tuned` policy to the measured break-even points."""

import argparse
import math
from itertools import combinations, product
from pathlib import Path
from statistics import median

import measure
import page
import plots
from plots import Line

SIZES = [2, 4, 8, 16, 32, 64, 128, 256, 1024, 4096, 16384, 131072, 1048576]
COLUMNS = ["build", "unindexed", "indexed", "break_even", "tuned"]
# An index that takes less than this share off a lookup is not worth its memory.
LEAST_GAIN = 0.1

# A rule is the least of some lines, each n / DIVISOR + OFFSET: cheap enough for every run.
Rule = tuple[tuple[int, int], ...]
DIVISORS = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32]
OFFSETS = [4, 8, 12, 16, 24, 32, 64, 128, 192, 256, 384, 512, 768, 1024, 2048]


def errors(rule: Rule, points: dict[int, float]) -> list[float]:
    """The rule's break-even point over the measured one, at each size."""
    return [min(n // a + b for a, b in rule) / k for n, k in points.items()]


def fit(points: dict[int, float], lines: int) -> Rule:
    """The rule of so many lines with the least squared logarithmic error."""
    rules = combinations(product(DIVISORS, OFFSETS), lines)
    return min(rules, key=lambda r: sum(math.log(e) ** 2 for e in errors(r, points)))


def formula(rule: Rule) -> str:
    lines = ", ".join(f"n / {a} + {b}".replace(" / 1 ", " ") for a, b in rule)
    return lines if len(rule) == 1 else f"min({lines})"


def conclusion(costs: dict[int, dict[str, float]]) -> str:
    """The least size from which an index always gains, and the fits from there up."""
    points = {}
    for size, cost in sorted(costs.items(), reverse=True):
        gains = cost["indexed"] <= (1 - LEAST_GAIN) * cost["unindexed"]
        if not (gains and 0 < cost["break_even"] < math.inf):
            break
        points[size] = cost["break_even"]
    if len(points) < 2:
        return "An index gains at too few of these sizes for a fit."
    rules = {formula(r): errors(r, points) for r in (fit(points, 1), fit(points, 2))}
    rules["The rule of `tuned`"] = [costs[n]["tuned"] / k for n, k in points.items()]
    body = [
        [name, f"{min(e) - 1:+.0%} to {max(e) - 1:+.0%}"] for name, e in rules.items()
    ]
    return (
        f"An index takes at least {LEAST_GAIN:.0%} off a lookup from {min(points):,} keys up. "
        "The best fits from there:\n\n"
        + page.table(["Break-even for n keys", "Error"], body)
    )


def lookups(count: float) -> str:
    return f"{count:,.0f}" if math.isfinite(count) else "never"


def draw(file: Path, costs: dict[int, dict[str, float]]) -> None:
    def points(column: str) -> dict[int, float]:
        return {n: c[column] for n, c in costs.items() if 0 < c[column] < math.inf}

    paper = {n: n + 5000.0 for n in (600, *sorted(costs)) if n >= 600}
    lines = [
        Line("measured", "black", points("break_even")),
        Line("rule of tuned", plots.BLUE, points("tuned"), "--"),
        Line("rule of predict (default)", plots.SKY, paper, "--"),
    ]
    plots.against_size(file, "Lookups that repay an index", {"": lines}, log_steps=[1])


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="scripts/bench break-even",
        epilog="With sizes named, docs/ is left alone.",
    )
    parser.add_argument("program", help=argparse.SUPPRESS)
    parser.add_argument("size", type=int, nargs="*", default=[], help="keys in a set")
    options = parser.parse_args()
    if any(size < 2 for size in options.size):
        parser.error("a size must be at least 2")

    experiments = measure.Experiments(options.program)
    measure.say("Measuring")
    costs = {
        size: {name: median(float(row[name]) for row in rows) for name in COLUMNS}
        for size, rows in experiments.run("break-even", options.size or SIZES).items()
    }
    header = ["Keys", "Build, ns a key", "Lookup without, ns", "Lookup with, ns"]
    body = [
        [f"{size:,}", f"{cost['build'] / size:.0f}"]
        + [f"{cost['unindexed']:.0f}", f"{cost['indexed']:.0f}"]
        + [lookups(cost["break_even"]), lookups(cost["tuned"])]
        for size, cost in costs.items()
    ]
    page.publish(
        "break-even",
        page.table([*header, "Break-even", "Rule of `tuned`"], body, labels=0),
        conclusion(costs),
        f"Measured on {experiments.names()},\non {page.machine()}.",
        write=not options.size,
    )
    draw(page.plot_folder(not options.size) / "break-even.svg", costs)


if __name__ == "__main__":
    main()
