"""Draws the plots, as SVG."""

import importlib
from collections.abc import Mapping, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

# Colours that stay distinct to the colour-blind (Okabe and Ito).
BLUE, SKY, GREEN = "#0072b2", "#56b4e9", "#009e73"
ORANGE, RED, PINK, GREY = "#e69f00", "#d55e00", "#cc79a7", "#666666"
PALE = "#a9d8f4"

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
    # Drawn wide and beneath the others, for a line that they would hide.
    wide: bool = False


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


def save(figure: Any, file: Path) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(file, metadata={"Date": None, "Creator": None})
    print(f"Drew {file}\n")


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
        for label, colour, points, dashes, wide in lines:
            style: dict[str, Any]
            style = {"lw": 5, "zorder": 1.9} if wide else {"marker": "o", "ms": 3}
            x, y = list(points), list(points.values())
            [legend[label]] = axes.plot(x, y, color=colour, ls=dashes, **style)
        axes.set(title=title, xlabel="Keys in the set", xscale="log")
        label_log_axis(axes.xaxis, [1], "{x:,.0f}")
    row[0].set_ylabel(y_label)
    if log_steps:
        row[0].set_yscale("log")
        label_log_axis(row[0].yaxis, log_steps, "{x:,.0f}")
    columns = 3 if len(legend) < 7 else len(legend)
    figure.legend(legend.values(), legend, loc="outside lower center", ncols=columns)
    save(figure, file)


def ratios(
    file: Path,
    x_label: str,
    rows: Sequence[str],
    sets: Mapping[str, Mapping[str, float]],
) -> None:
    """Draws each set's ratios as dots in the rows that they name, with the losses shaded."""
    figure, [axes] = subplots(1, (8, 1.4 + 0.3 * len(rows)))
    looks = cycle(zip([SKY, BLUE, GREEN, ORANGE, RED], "osD^v", strict=True))
    for i, (label, figures) in enumerate(sets.items()):
        colour, marker = next(looks)
        shift = 0.5 * ((i + 0.5) / len(sets) - 0.5)
        x, y = list(figures.values()), [rows.index(row) + shift for row in figures]
        axes.plot(x, y, marker, color=colour, ms=5, label=label)
    axes.axvline(1, color=GREY, lw=1)
    axes.set(xlabel=x_label, xscale="log", ylim=(len(rows) - 0.5, -0.5))
    axes.set_xlim(axes.get_xlim())
    axes.axvspan(1, axes.get_xlim()[1], color=RED, alpha=0.06, lw=0)
    axes.set_yticks(range(len(rows)), rows)
    label_log_axis(axes.xaxis, [1, 2, 3, 5, 7], "{x:g}")
    figure.legend(
        loc="outside lower center", ncols=len(sets), columnspacing=0.8, handletextpad=0
    )
    save(figure, file)
