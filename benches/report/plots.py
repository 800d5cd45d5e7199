"""Draws the plots, as SVG."""

import importlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

# Colours that stay distinct to the colour-blind (Okabe and Ito).
BLUE, SKY, GREEN = "#0072b2", "#56b4e9", "#009e73"
ORANGE, RED, PINK, GREY = "#e69f00", "#d55e00", "#cc79a7", "#666666"

STYLE = {
    "axes.axisbelow": True,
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
    """Figures by the size of the set."""

    label: str
    colour: str
    points: Mapping[int, float]
    dashes: str = "-"


def subplots(columns: int, size: tuple[float, float]) -> tuple[Any, list[Any]]:
    # Imported by name, so that the type checker does not need it installed.
    pyplot: Any = importlib.import_module("matplotlib.pyplot")
    pyplot.switch_backend("svg")
    pyplot.rcParams.update(STYLE)
    figure, [row] = pyplot.subplots(
        1, columns, figsize=size, sharey=True, squeeze=False, layout="constrained"
    )
    return figure, list(row)


def label_log_axis(axis: Any, steps: Sequence[int], style: str) -> None:
    """Labels these multiples of each power of ten, as plain numbers."""
    ticker: Any = importlib.import_module("matplotlib.ticker")
    axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=20))
    axis.set_major_formatter(style)
    axis.set_minor_locator(ticker.NullLocator())


def against_size(
    file: Path,
    y_label: str,
    panels: Mapping[str, Sequence[Line]],
    log_steps: Sequence[int] = (),
) -> None:
    """Draws the panels side by side on one y axis, which `log_steps` makes logarithmic."""
    figure, row = subplots(len(panels), (5.6 + 1.8 * len(panels), 4.4))
    legend = {}
    for axes, (title, lines) in zip(row, panels.items(), strict=True):
        for label, colour, points, dashes in lines:
            x, y = list(points), list(points.values())
            [legend[label]] = axes.plot(x, y, color=colour, ls=dashes, marker="o", ms=3)
        axes.set(title=title, xlabel="Keys in the set", xscale="log")
        label_log_axis(axes.xaxis, [1], "{x:,.0f}")
    row[0].set_ylabel(y_label)
    if log_steps:
        row[0].set_yscale("log")
        label_log_axis(row[0].yaxis, log_steps, "{x:,.0f}")
    columns = 3 if len(legend) < 7 else len(legend)
    figure.legend(legend.values(), legend, loc="outside lower center", ncols=columns)
    figure.savefig(file, metadata={"Date": None, "Creator": None})
