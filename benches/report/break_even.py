"""Fits the rule of the `tuned` policy to the measured break-even points."""

import argparse
import math
from collections.abc import Callable
from statistics import median

import measure
import page

SIZES = [2, 4, 8, 16, 32, 64, 128, 256, 1024, 4096, 16384, 131072]
COLUMNS = ["build", "unindexed", "indexed", "break_even", "tuned"]
# An index that takes less than this share off a lookup is not worth its memory.
LEAST_GAIN = 0.1

Shape = Callable[[int], tuple[float, float]]
# Rules that are cheap to compute, each a weighted sum of two terms.
SHAPES: dict[str, Shape] = {
    "{:.3f} n + {:.0f}": lambda n: (n, 1),
    "{:.2f} n / log₂ n + {:.0f}": lambda n: (n / math.log2(n), 1),
    "{:.3f} n + {:.1f} √n": lambda n: (n, math.sqrt(n)),
}


def fit(points: dict[int, float], shape: Shape) -> tuple[float, float]:
    """The weights of the shape's two terms that give the least squared *relative* error."""
    terms = [(shape(n)[0] / k, shape(n)[1] / k) for n, k in points.items()]
    xx, yy = sum(x * x for x, _ in terms), sum(y * y for _, y in terms)
    xy = sum(x * y for x, y in terms)
    x1, y1 = map(sum, zip(*terms, strict=True))
    determinant = xx * yy - xy * xy
    return (x1 * yy - y1 * xy) / determinant, (y1 * xx - x1 * xy) / determinant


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
    body = []
    for formula, shape in SHAPES.items():
        a, b = fit(points, shape)
        ratios = [(a * shape(n)[0] + b * shape(n)[1]) / k for n, k in points.items()]
        errors = [f"{ratio - 1:+.0%}" for ratio in (min(ratios), max(ratios))]
        body.append([formula.format(a, b).replace("+ -", "- "), " to ".join(errors)])
    return (
        f"An index takes at least {LEAST_GAIN:.0%} off a lookup from {min(points):,} keys up. "
        "The fits from there:\n\n"
        + page.table(["Break-even for n keys", "Error"], body)
    )


def lookups(count: float) -> str:
    return f"{count:,.0f}" if math.isfinite(count) else "never"


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="scripts/bench break-even",
        epilog="With sizes named, the table is printed and not written to docs/.",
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


if __name__ == "__main__":
    main()
