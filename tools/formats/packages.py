"""Reads the configuration files of Debian's packages. Each must give what its own program reads, or
a message that names the cause.

Usage: packages.py FOLDER     (of unpacked packages, among them GLib's and systemd's)
"""

import sys
from collections import Counter
from collections.abc import Iterator
from ctypes import CDLL, CFUNCTYPE, POINTER, c_char_p, c_int, c_uint, c_void_p, cast
from itertools import count, takewhile
from pathlib import Path
from syslog import LOG_ERR
from typing import Any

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


def main() -> None:
    folder = Path(sys.argv[1])
    systemd = CDLL(
        str(next(Path("/usr/lib").glob("**/systemd/libsystemd-shared-*.so")))
    )
    systemd.log_set_max_level(LOG_ERR)
    glib = CDLL("libglib-2.0.so.0")
    files = sorted(
        path for path in folder.rglob("*") if path.is_file() and not path.is_symlink()
    )
    java = [path for path in files if path.suffix == ".properties"]
    answers = dict(
        zip(java, oracles.properties([path.read_bytes() for path in java]), strict=True)
    )
    for path in files:
        if path.suffix in UNITS:
            answers[path] = unit(systemd, path)
        elif path.suffix == ".desktop":
            answers[path] = without_quotes(key_file(glib, path))
        elif path.suffix == ".ini":
            content = text(path.read_bytes()).removeprefix("\ufeff")
            answers[path] = without_quotes(oracles.ini(content))

    tally: Counter[tuple[str, str]] = Counter()
    for path, expected in answers.items():
        found, message = read(path.name, path.read_bytes())
        if found and path.suffix in (".ini", ".desktop"):
            found = without_lists(found)
        verdict = (
            "agree" if found == expected else "explained" if message else "misread"
        )
        tally["unit" if path.suffix in UNITS else path.suffix[1:], verdict] += 1
        if verdict != "agree":
            differing = set((found or {}).items()) ^ set((expected or {}).items())
            print(
                f"{verdict}: {path.relative_to(folder)}: {sorted(differing, key=str)[:2]}"
            )
            print("   ", message.partition("\n")[0])
    for (kind, verdict), number in sorted(tally.items()):
        print(f"{kind}: {number} {verdict}")
    if len({kind for kind, _ in tally}) < 4 or any(
        verdict == "misread" for _, verdict in tally
    ):
        sys.exit("a file was misread in silence, or a kind of file is missing")


if __name__ == "__main__":
    main()
