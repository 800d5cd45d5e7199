"""Draws figures against the size of a set, as SVG."""

import importlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

# Colours that stay distinct to the colour-blind (Okabe and Ito).
BLUE, SKY, GREEN = "#0072b2", "#56b4e9", "#009e73"
ORANGE, RED, GREY = "#e69f00", "#d55e00", "#666666"

STYLE = {
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "svg.hashsalt": "hyks",
}


class Line(NamedTuple):
    label: str
    colour: str
    points: Mapping[int, float]
    dashes: str = "-"


def draw(
    file: Path, y_label: str, panels: Mapping[str, Sequence[Line]], log_y: bool = False
) -> None:
    """Draws the panels side by side on one y axis, each below its title."""
    # Imported by name, so that the type checker does not need it installed.
    pyplot: Any = importlib.import_module("matplotlib.pyplot")
    pyplot.switch_backend("svg")
    pyplot.rcParams.update(STYLE)
    size = (3.6 + 3 * len(panels), 4.4)
    figure, [row] = pyplot.subplots(
        1, len(panels), figsize=size, sharey=True, squeeze=False, layout="constrained"
    )
    legend = {}
    for axes, (title, lines) in zip(row, panels.items(), strict=True):
        for label, colour, points, dashes in lines:
            style = {"color": colour, "linestyle": dashes, "marker": "o", "ms": 3}
            [legend[label]] = axes.plot(list(points), list(points.values()), **style)
        axes.set(title=title, xlabel="Keys in the set", xscale="log")
        axes.xaxis.set_major_formatter("{x:,.0f}")
    row[0].set_ylabel(y_label)
    if log_y:
        row[0].set_yscale("log")
        row[0].yaxis.set_major_locator(
            pyplot.matplotlib.ticker.LogLocator(subs=(1, 2, 5))
        )
        row[0].yaxis.set_major_formatter("{x:,.0f}")
        row[0].yaxis.set_minor_formatter("")
    columns = len(panels) + 1 + (len(legend) > 6)
    figure.legend(legend.values(), legend, loc="outside lower center", ncols=columns)
    file.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(file, metadata={"Date": None, "Creator": None})
    print(f"Drew {file}\n")
