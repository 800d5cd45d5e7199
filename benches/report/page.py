"""Writes results into docs/performance.md, between `<!-- NAME -->` and `<!-- /NAME -->`."""

import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"
PAGE = DOCS / "performance.md"


def plot_folder(write: bool) -> Path:
    """Where plots go: beside the page if it is written, and else out of the way."""
    return DOCS / "plots" if write else DOCS.parent / "build" / "bench"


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


def publish(name: str, *paragraphs: str, write: bool = True) -> None:
    """Prints the paragraphs, and puts them between the page's markers called `name`."""
    text = "\n\n".join(paragraphs)
    print(text, end="\n\n", flush=True)
    if write:
        before, start, rest = PAGE.read_text().partition(f"<!-- {name} -->\n")
        _, end, after = rest.partition(f"<!-- /{name} -->")
        if not end:
            sys.exit(f"{PAGE} lacks the markers of '{name}'")
        PAGE.write_text(f"{before}{start}\n{text}\n\n{end}{after}")
