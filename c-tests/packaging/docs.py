"""Runs the samples of Markdown pages, in order, each page in a copy of the sources.

Usage: docs.py PAGE...     (through docs.sh, which sets up the environment)

The first word after a block's fence says what becomes of it:

    sh        Its commands must succeed. So must `cc ...` and `scripts/...` in running text.
    console   As sh for the lines after `$ `, which must print the others. `...` matches any text.
    c         It compiles without a warning. If it has a main, that runs under valgrind.
    cpp       Likewise, as C++17 without exceptions.
    cmake     A project with it builds a program. One that takes in hyks's sources only configures.
    ini       The hyks command reads it without a warning.

A file name as a second word saves the block for later commands. `unchecked` there leaves it out,
for what is slow or needs other software. `c cpp` is checked as both.
"""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple

SOURCES = Path(os.environ["HYKS_SOURCES"])
# A program for each library.
CONSUMER = SOURCES / "c-tests/packaging/consumer/main.c"
CONFIG_USER = SOURCES / "c-tests/packaging/consumer/config.c"
HOST = SOURCES / "c-tests/packaging/host/host.c"
SAMPLE = re.compile(
    r"^ *```(?P<words>.*)\n(?P<block>(?s:.*?))^ *```$|`(?P<inline>[^`\n]+)`",
    re.MULTILINE,
)

# Nothing is installed outside the copy, and cargo's earlier work is used again.
PRELUDE = """
set -eo pipefail
sudo() { DESTDIR=$PWD/installed "$@"; }
ldconfig() { /sbin/ldconfig -n installed/usr/local/lib*; }
cmake() {
    if [[ "$1 $2" == "-S ." ]]; then
        set -- -S "$HYKS_SOURCES" -DHYKS_CARGO_TARGET_DIR="$HYKS_CARGO_TARGET_DIR" "${@:3}"
    fi
    command cmake "$@"
}
"""

# CI runs the scripts on their own, or they are slow. Here they and their subjects have to exist.
SCRIPT = """#!/bin/sh
case "${0##*/} $1" in "bench "[a-z]*) test -x "benches/$1/run" ;; esac
"""


class Failure(Exception):
    """A sample does not work."""


class Sample(NamedTuple):
    line: int
    language: str
    words: list[str]
    text: str


def samples(page: str) -> Iterator[Sample]:
    for match in SAMPLE.finditer(page):
        line, inline = page.count("\n", 0, match.start()) + 1, match["inline"]
        if not inline:
            language, *words = match["words"].split() or [""]
            yield Sample(line, language, words, dedent(match["block"]))
        elif inline.startswith("cc "):
            yield Sample(line, "sh", [], inline)
        elif script := re.search(r"(?:^| )(scripts/[a-z-]+(?: [a-z-]+)?)", inline):
            yield Sample(line, "sh", [], script[1])


def shell(commands: str) -> str:
    """Runs the commands, and returns all that they print."""
    commands = commands.replace("/usr/local/lib", os.environ["HYKS_LIBDIR"])
    result = subprocess.run(
        ["bash", "-c", PRELUDE + commands],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    )
    if result.returncode != 0:
        raise Failure(
            f"exit status {result.returncode} from\n{commands}\n{result.stdout}"
        )
    return result.stdout


def check_console(text: str) -> None:
    for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, expected = re.split(r"(?<!\\)\n", step, maxsplit=1)
        # A command may fail, if the page shows what it says then.
        printed = shell(f"{{ {command}\n}} || true" if expected.strip() else command)
        pattern = ".*".join(map(re.escape, expected.strip().split("...")))
        if not re.fullmatch(pattern, printed.strip(), re.DOTALL):
            raise Failure(f"{command} printed\n{printed}")


def check_program(compiler: str, file: str, text: str) -> None:
    Path(file).write_text(text)
    warnings = "-Wall -Wextra -Wpedantic -Werror"
    strict = f"{compiler} {warnings} {file} $(pkg-config --cflags hyks)"
    if " main(" in text:
        shell(f"{strict} $(pkg-config --libs hyks) -o sample")
        shell("valgrind -q --leak-check=full --error-exitcode=9 ./sample")
    else:
        shell(f"{strict} -Wno-unused-function -fsyntax-only")


def check_c(text: str) -> None:
    check_program("cc -std=c99", "sample.c", text)


def check_cpp(text: str) -> None:
    check_program("c++ -std=c++17 -fno-exceptions", "sample.cpp", text)


def check_cmake(text: str) -> None:
    takes_sources = "add_subdirectory" in text or "FetchContent" in text
    if not takes_sources and "find_package" not in text:
        text = f"find_package(Hyks REQUIRED)\n{text}"
    if "target_link_libraries" not in text:
        text += "target_link_libraries(app PRIVATE hyks::hyks)\n"
    target = re.findall(r"target_link_libraries\((\S+)", text)[0]
    programs = {"hyks::index": HOST, "hyks::config": CONFIG_USER}
    program = next((programs[it] for it in programs if it in text), CONSUMER)

    shutil.rmtree("project", ignore_errors=True)
    Path("project/third_party").mkdir(parents=True)
    Path("project/third_party/hyks").symlink_to(SOURCES)
    head = "cmake_minimum_required(VERSION 3.16)\nproject(sample C)\n"
    Path("project/CMakeLists.txt").write_text(
        f'{head}add_executable({target} "{program}")\n{text}'
    )
    shell(
        'cmake -S project -B project/build -DFETCHCONTENT_SOURCE_DIR_HYKS="$HYKS_SOURCES"'
    )
    if not takes_sources:
        shell(f"cmake --build project/build && project/build/{target}")


def check_ini(text: str) -> None:
    Path("sample.ini").write_text(text)
    if warnings := shell(
        "hyks freeze sample.ini --format hyks -o sample.hyks >/dev/null"
    ):
        raise Failure(warnings)


CHECKS: dict[str, Callable[[str], object]] = {
    "sh": shell,
    "bash": shell,
    "console": check_console,
    "c": check_c,
    "cpp": check_cpp,
    "cmake": check_cmake,
    "ini": check_ini,
}


def enter_copy(directory: Path) -> None:
    shutil.rmtree(directory, ignore_errors=True)
    generated = shutil.ignore_patterns(".git", "build", "build-*", "target", "vendor")
    shutil.copytree(SOURCES, directory, ignore=generated)
    os.chdir(directory)
    for script in Path("scripts").iterdir():
        script.write_text(SCRIPT)
    shutil.copy(CONFIG_USER, "app.c")
    shutil.copy(CONSUMER, "program.c")


def check(sample: Sample) -> bool:
    """Returns whether the sample was run."""
    if "unchecked" in sample.words:
        return False
    name = next((word for word in sample.words if "." in word), "")
    if name:
        Path(name).write_text(sample.text)
    if sample.language not in CHECKS or name.endswith(".cmake"):
        return False
    CHECKS[sample.language](sample.text)
    if "cpp" in sample.words:
        check_cpp(sample.text)
    return True


def main() -> int:
    pages, copy = (
        [Path(page).resolve() for page in sys.argv[1:]],
        Path("copy").resolve(),
    )
    passed = failed = 0
    for page in pages:
        os.chdir(copy.parent)
        enter_copy(copy)
        for sample in samples(page.read_text()):
            try:
                passed += check(sample)
            except Failure as failure:
                print(f"{page}:{sample.line}: {failure}")
                failed += 1
    print(f"{passed} passed, {failed} failed")
    return 0 if passed and not failed else 1


if __name__ == "__main__":
    sys.exit(main())
