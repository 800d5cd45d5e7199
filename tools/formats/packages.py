"""Reads the configuration files of Debian's packages. Each must give what its own program reads, or be
refused with the cause. A warning does not excuse a difference.

Usage: packages.py FOLDER     (of unpacked packages, among them GLib's and systemd's)
"""

import re
import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from ctypes import CDLL, CFUNCTYPE, POINTER, c_char_p, c_int, c_uint, c_void_p, cast
from itertools import count, takewhile
from pathlib import Path
from syslog import LOG_ERR
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import daemons
import oracles
from generated import without_lists
from library import Settings, declare, read, text

UNITS = {
    ".service",
    ".socket",
    ".timer",
    ".target",
    ".mount",
    ".path",
    ".network",
    ".link",
}

YAML_NAMES = re.compile(r".*\.ya?ml|cloud\.cfg")

ASSIGN = CFUNCTYPE(
    c_int,
    c_char_p,
    c_char_p,
    c_uint,
    c_char_p,
    c_uint,
    c_char_p,
    c_int,
    c_char_p,
    c_void_p,
    c_void_p,
)
LOOK_UP = CFUNCTYPE(
    c_int, c_void_p, c_char_p, c_char_p, POINTER(c_void_p), c_void_p, c_void_p, c_void_p
)


class Comparison(NamedTuple):
    """What hyks and another program make of a file. None is a refusal."""

    kind: str
    path: Path
    found: Mapping[str, object] | None
    expected: Mapping[str, object] | None
    message: str

    def verdict(self) -> str:
        if self.found == self.expected:
            return "agree"
        return "refused" if self.found is None else "misread"

    def differences(self) -> list[tuple[str, object, object]]:
        if self.found is None:
            return []
        found, expected = self.found, self.expected or {}
        triples = (
            (it, found.get(it, ...), expected.get(it, ...))
            for it in {*found, *expected}
        )
        return sorted(it for it in triples if it[1] != it[2])


def unit(systemd: CDLL, path: Path) -> Settings | None:
    """The assignments that systemd's own parser hands to its settings."""
    assigned: dict[str, list[str]] = {}

    def assign(*arguments: Any) -> int:
        section, _, name, _, value = arguments[3:8]
        if section:
            assigned.setdefault(text(section + b"." + name), []).append(text(value))
        return 0

    def look_up(*arguments: Any) -> int:
        arguments[3][0] = cast(callback, c_void_p)
        return 1

    callback = ASSIGN(assign)
    pointers = [c_char_p] * 4
    parse = declare(
        systemd,
        "config_parse",
        c_int,
        *pointers,
        LOOK_UP,
        c_void_p,
        c_int,
        c_void_p,
        c_void_p,
    )
    if parse(None, bytes(path), None, None, LOOK_UP(look_up), None, 0, None, None) < 0:
        return None
    settings: Settings = {}
    for name, values in assigned.items():
        settings[name] = values[-1]
        elements = list(takewhile(bool, reversed(values))) if len(values) > 1 else []
        settings |= {
            f"{name}.#{at}": value for at, value in enumerate(reversed(elements))
        }
    return settings


def key_file(glib: CDLL, path: Path) -> Settings | None:
    def strings(function: str, *arguments: Any) -> Iterator[bytes]:
        array = declare(
            glib, function, POINTER(c_char_p), *[c_void_p] * len(arguments)
        )(*arguments)
        return takewhile(lambda it: it is not None, (array[at] for at in count()))

    keep_translations = 2
    file = declare(glib, "g_key_file_new", c_void_p)()
    load = declare(
        glib, "g_key_file_load_from_file", c_int, c_void_p, c_char_p, c_int, c_void_p
    )
    value = declare(glib, "g_key_file_get_value", c_char_p, *[c_void_p] * 4)
    if not load(file, bytes(path), keep_translations, None):
        return None
    # GLib keeps trailing blanks and no-break spaces around a value, and configparser does not.
    return {
        text(group + b"." + key): text(value(file, group, key, None)).strip()
        for group in strings("g_key_file_get_groups", file, None)
        for key in strings("g_key_file_get_keys", file, group, None, None)
    }


def without_quotes(settings: Settings | None) -> Settings | None:
    """hyks drops a pair of quotes around a value, as PHP, MySQL and Git do."""

    def bare(value: str | None) -> str | None:
        is_quoted = (
            value
            and value[0] in "\"'"
            and value[1:].find(value[0]) == len(value) - 2 >= 0
        )
        return value[1:-1] if value and is_quoted else value

    return settings and {name: bare(value) for name, value in settings.items()}


def answers(folder: Path) -> Iterator[tuple[str, Path, Settings | None]]:
    """The kind of each file whose name tells that, its path, and its settings."""
    systemd = CDLL(
        str(next(Path("/usr/lib").glob("**/systemd/libsystemd-shared-*.so")))
    )
    systemd.log_set_max_level(LOG_ERR)
    glib = CDLL("libglib-2.0.so.0")
    files = sorted(
        path for path in folder.rglob("*") if path.is_file() and not path.is_symlink()
    )
    java = [path for path in files if path.suffix == ".properties"]
    settings = oracles.properties([path.read_bytes() for path in java])
    yield from (("properties", *it) for it in zip(java, settings, strict=True))
    for path in files:
        if path.suffix in UNITS:
            yield "systemd", path, unit(systemd, path)
        elif path.suffix == ".desktop":
            yield "desktop", path, without_quotes(key_file(glib, path))
        elif path.suffix == ".ini":
            content = text(path.read_bytes()).removeprefix("\ufeff")
            yield "ini", path, without_quotes(oracles.ini(content))
        elif YAML_NAMES.fullmatch(path.name):
            yield "yaml", path, oracles.from_yaml(path.read_bytes())


def comparisons(folder: Path, root: Path) -> Iterator[Comparison]:
    for kind, path, expected in answers(folder):
        form = "ini" if kind == "desktop" else kind
        found, message = read(str(path), path.read_bytes(), form)
        if found and form == "ini":
            found = without_lists(found)
        yield Comparison(kind, path, found, expected, message)

    def directives(path: Path, expected: daemons.Values) -> Comparison:
        found, message = read(str(path), path.read_bytes(), "directives")
        values = None if found is None else daemons.of_settings(found)
        return Comparison("directives", path, values, expected, message)

    for name in daemons.SPLIT_AS_REDIS:
        path = daemons.install(folder / name, Path(name), root)
        yield directives(path, daemons.of_lines(path.read_text().splitlines()))
    yield directives(*daemons.chrony(folder, root))

    sshd = directives(*daemons.sshd(folder, root))
    lowered = {name.lower(): values for name, values in (sshd.found or {}).items()}
    named = {
        name: (sshd.expected or {}).get(name) for name in [*lowered, "port", "banner"]
    }
    yield sshd._replace(found=lowered, expected=named)

    path, expected = daemons.mariadb(folder, root)
    found, message = read(str(path), path.read_bytes())
    yield Comparison("my.cnf", path, found and without_lists(found), expected, message)


def main() -> None:
    tally: Counter[tuple[str, str]] = Counter()
    with TemporaryDirectory() as root:
        for it in comparisons(Path(sys.argv[1]), Path(root)):
            tally[it.kind, it.verdict()] += 1
            if it.verdict() != "agree":
                print(f"{it.verdict()}: {it.path}: {it.differences()[:2]}")
                print("   ", it.message.partition("\n")[0])
    for (kind, verdict), number in sorted(tally.items()):
        print(f"{kind}: {number} {verdict}")
    agreeing = {kind for kind, verdict in tally if verdict == "agree"}
    if len(agreeing) < 7 or any(verdict == "misread" for _, verdict in tally):
        sys.exit("a file was misread, or a kind of file is missing")


if __name__ == "__main__":
    main()
