"""Adds a setting to each configuration file of Debian's packages, and removes it again. That must give
the same bytes.

Usage: round_trips.py FOLDER     (of unpacked packages)
"""

import sys
from collections import Counter
from pathlib import Path

from library import read, save, scratch_folder
from packages import UNITS

FORMATS = dict.fromkeys(UNITS, ["systemd"]) | {
    ".ini": ["ini"],
    ".desktop": ["ini"],
    ".cnf": ["ini"],
    ".cfg": ["ini", "directives"],
    ".conf": ["ini", "directives"],
    ".properties": ["properties"],
    ".json": ["json"],
    ".toml": ["toml"],
    ".yaml": ["yaml"],
    ".yml": ["yaml"],
}


def formats_of(path: Path) -> list[str]:
    if path.parent.name == "default":
        return ["env"]
    return (
        ["directives"]
        if path.name.endswith("_config")
        else FORMATS.get(path.suffix, [])
    )


def additions(form: str, names: list[str], data: bytes) -> set[tuple[str, str]]:
    """Names to add, each with the one to remove: beside the first and last settings, and in a new section."""
    pairs = set() if names[:1] and names[0].startswith("#") else {("zzz.added", "zzz")}
    for name in names[:1] + names[-1:]:
        parts = name.split(".")
        while parts and parts.pop().startswith("#"):
            pass
        # A dot within a key of INI or systemd starts no section.
        added = ".".join([*parts[: 1 if form in ("ini", "systemd") else None], "added"])
        # Nor does one within a key of JSON or YAML start a table.
        is_key = form in ("json", "yaml") and parts and f"{parts[-1]}.".encode() in data
        if not is_key and (parts or form != "systemd"):
            pairs.add((added, added))
    return pairs


def main() -> None:
    folder, tally = Path(sys.argv[1]), Counter[tuple[str, str]]()
    files = sorted(
        it for it in folder.rglob("*") if it.is_file() and not it.is_symlink()
    )
    with scratch_folder() as scratch:
        copy = Path(scratch, "file")
        for path in filter(formats_of, files):
            data = path.read_bytes()
            readings = (
                (it, read(str(copy), data, it).settings) for it in formats_of(path)
            )
            form, settings = next(
                (it for it in readings if it[1] is not None), ("", None)
            )
            # A file never turns to zero bytes.
            if settings is None or not data:
                continue
            for added, removed in sorted(additions(form, list(settings), data)):
                copy.write_bytes(data)
                refusal = save(copy, form, added, "a value")
                found = read(str(copy), copy.read_bytes(), form).settings or {}
                is_set = found.get(added) == "a value"
                is_back = (
                    not save(copy, form, removed, None) and copy.read_bytes() == data
                )
                verdict = (
                    "refused" if refusal else "same" if is_set and is_back else "differ"
                )
                tally[form, verdict] += 1
                if verdict != "same":
                    print(
                        f"{verdict}: {path.relative_to(folder)}: {added}: {refusal or ''}"
                    )
    for (form, verdict), number in sorted(tally.items()):
        print(f"{form}: {number} {verdict}")
    if len({form for form, _ in tally}) < 6 or any(it != "same" for _, it in tally):
        sys.exit("a file has changed or was refused, or a format is missing")


if __name__ == "__main__":
    main()
