"""Makes Markdown of results, and writes it into the pages under docs/."""

import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from measure import ROOT

DOCS = ROOT / "docs"
PLOTS = DOCS / "plots"


def ratio(figure: float) -> str:
    """A ratio with two digits or more, in bold if it is a loss."""
    digits = 2 if figure >= 0.1 else 3 if figure >= 0.01 else 4
    return f"**{figure:.2f}**" if round(figure, 2) > 1 else f"{figure:.{digits}f}"


def table(header: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> str:
    """A Markdown table. The first `labels` columns hold text, the others figures."""
    lines = [header, *rows]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    rule = [("-" if i < labels else ":").rjust(w, "-") for i, w in enumerate(widths)]
    lines.insert(1, rule)

    def padded(column: int, cell: str) -> str:
        return (cell.ljust if column < labels else cell.rjust)(widths[column])

    cells = ([padded(*cell) for cell in enumerate(line)] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def machine() -> str:
    """The processor, the C library and the compiler."""
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    fields = dict(re.findall(r"^(.+?)\s*: (.*)$", text, re.MULTILINE))
    processor = fields.get("model name", platform.machine())
    if "cpu family" in fields:
        processor += f" (family {fields['cpu family']}, model {fields['model']})"
    kind = "virtual cores" if "hypervisor" in fields.get("flags", "") else "cores"
    rust = " ".join(subprocess.check_output(["rustc", "-V"], text=True).split()[:2])
    libc = " ".join(platform.libc_ver())
    return f"{processor}, {os.cpu_count()} {kind}, {libc}, {rust}"


def rewrite(page: str, sections: Mapping[str, str]) -> None:
    """Puts each text between the markers `<!-- NAME -->` and `<!-- /NAME -->`."""
    text = (DOCS / page).read_text()
    for name, section in sections.items():
        before, start, rest = text.partition(f"<!-- {name} -->\n")
        _, end, after = rest.partition(f"<!-- /{name} -->")
        if not end:
            sys.exit(f"{page} lacks the markers of '{name}'")
        text = f"{before}{start}\n{section}\n\n{end}{after}"
    (DOCS / page).write_text(text)
