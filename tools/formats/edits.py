"""Sets, adds and removes seeded names and values in generated files. The format's own program must
then read just that change, and a file whose edit is refused must be as it was.

Usage: edits.py [FILES_FOR_EACH_FORMAT]
"""

import copy
import json
import sys
import tomllib
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import generated
import oracles
import yaml  # type: ignore[import-untyped]
from generated import soup, without_lists
from library import Settings, read, save, scratch_folder

PIECES = "v|w|7|no|é|😀| |\t|\n|=|:|: |#| #|;| ;|,|'|\"|\\|[|]|{|}|$|%|&|*|!|-|//|\r|\x1b|\x85|\u2028"
KEYS = ["a", "b", "c", "new", "x-y", "d e", "é", "on", "7", "k:", "#"]

Tree = dict[str, Any] | list[Any]


class Edit(NamedTuple):
    seed: int
    name: str
    value: str | None
    before: bytes
    after: bytes
    expected: Settings


def some_value(random: Random) -> str:
    usual = [
        "80",
        "-1",
        "true",
        "yes",
        "null",
        "1.10",
        "007",
        "a b",
        "2001-02-03",
        "x\ny\n",
    ]
    return random.choice(usual) if random.random() < 0.4 else soup(random, PIECES, 4)


def yaml_file(random: Random) -> str:
    def value(depth: int) -> Any:
        count = random.randint(0, 3)
        if random.random() < depth / 3:
            return random.choice(
                [1, True, None, "v", "yes", "x\ny\n", "é #", "w " * 50]
            )
        if depth and random.random() < 0.4:
            return [value(depth + 1) for _ in range(count)]
        return {key: value(depth + 1) for key in random.sample(KEYS, count)}

    text: str = yaml.dump(
        value(0),
        default_flow_style=random.choice([False, False, None, True]),
        default_style=random.choice([None, None, None, "|", '"']),
        indent=random.choice([2, 4]),
        explicit_start=random.random() < 0.2,
        allow_unicode=True,
        sort_keys=False,
    )
    lines = (
        line + random.choice([""] * 6 + [" # c", "\n# c", "\n"])
        for line in text.splitlines()
    )
    return random.choice(["\n", "\r\n"]).join(lines) + soup(random, "\n|\n", 2)


def json_file(random: Random) -> str:
    text = generated.json(random)
    try:
        return random.choice(
            [text, json.dumps(json.loads(text), indent=random.choice(["  ", "\t"]))]
        )
    except ValueError:
        return text


class Typed(str):
    """A number, boolean or date, as it is written."""


class Loader(yaml.SafeLoader):  # type: ignore[misc]
    """It keeps the text of those, since `007` and `yes` are to stay as they were given."""


for tag in ("int", "float", "bool", "timestamp"):
    Loader.add_constructor(
        f"tag:yaml.org,2002:{tag}", lambda _, node: Typed(node.value)
    )

PARSERS: dict[str, Callable[[str], Any]] = {
    "json": lambda text: json.loads(
        text.strip() or "{}", parse_int=Typed, parse_float=Typed
    ),
    "toml": lambda text: tomllib.loads(
        text, parse_float=lambda it: Typed(it.replace("_", ""))
    ),
    "yaml": lambda text: yaml.load(text, Loader) or {},
}


def nested_change(
    random: Random, form: str, tree: Tree
) -> tuple[str, str | None, Settings]:
    """A name, its new value, and all settings after that."""
    tree = copy.deepcopy(tree)
    holder: Any = tree
    parts: list[str] = []
    while True:
        keys = list(holder) if isinstance(holder, dict) else list(range(len(holder)))
        is_new = not keys or random.random() < 0.3
        key: Any = random.choice(KEYS) if isinstance(holder, dict) else len(holder)
        key = key if is_new else random.choice(keys)
        parts.append(key if isinstance(holder, dict) else f"#{key}")
        if key not in keys:
            break
        # TOML's array of tables goes with its last table.
        is_last_table = holder == [holder[key]] and isinstance(holder[key], dict)
        if random.random() < 0.25 and not (form == "toml" and is_last_table):
            del holder[key]
            return ".".join(parts), None, oracles.flatten(tree)
        if not isinstance(holder[key], dict | list):
            break
        holder = holder[key]
    value = some_value(random)
    item: Any = value
    below = random.choices(
        [*KEYS, "#0"], k=random.choice([0, 0, 1, 2]) * (key not in keys)
    )
    for part in reversed(below):
        item = [item] if part == "#0" else {part: item}
    if isinstance(holder, list):
        holder[key : key + 1] = [item]
    else:
        holder[key] = item
    return ".".join(parts + below), value, oracles.flatten(tree)


def strings(value: Any, name: str = "") -> dict[str, bool]:
    """Whether each value is a string."""
    if isinstance(value, list):
        value = {f"#{position}": item for position, item in enumerate(value)}
    if not isinstance(value, dict):
        return {name[1:]: type(value) is str}
    return {
        k: v for key in value for k, v in strings(value[key], f"{name}.{key}").items()
    }


def keeps_a_string(form: str, edit: Edit) -> bool:
    if form not in PARSERS or edit.value is None:
        return True
    old, new = (strings(PARSERS[form](it.decode())) for it in (edit.before, edit.after))
    return new[edit.name] or not old.get(edit.name)


def flat_change(random: Random, settings: Settings) -> tuple[str, str | None, Settings]:
    new = random.choice(["", "s.", "t.u."]) + random.choice(KEYS)
    # Other values expand E.
    name = random.choice([it for it in settings if it != "E"] * 2 + [new, new])
    if name in settings and random.random() < 0.3:
        return name, None, {it: value for it, value in settings.items() if it != name}
    value = some_value(random)
    return name, value, settings | {name: value}


def read_by_program(form: str, files: list[bytes]) -> list[Settings | None]:
    def parsed(text: str) -> Settings | None:
        try:
            return oracles.flatten(PARSERS[form](text))
        except (ValueError, yaml.YAMLError):
            return None

    if form == "properties":
        return oracles.properties(files)
    oracle = {"ini": oracles.ini, "env": oracles.env}.get(form, parsed)
    return [oracle(data.decode()) for data in files]


def is_in_both_dialects(form: str, data: bytes, answer: Settings | None) -> bool:
    found = read("generated", data, form).settings
    return found is not None and answer == (
        without_lists(found) if form == "ini" else found
    )


def edits(
    form: str, files: list[bytes], path: Path, tally: Counter[str]
) -> Iterator[Edit]:
    """Up to four for each file, one after the other."""
    for seed, settings in enumerate(read_by_program(form, files)):
        data, random = files[seed], Random(seed)
        if settings is None or not is_in_both_dialects(form, data, settings):
            continue
        path.write_bytes(data)
        for _ in range(4):
            name, value, expected = (
                nested_change(random, form, PARSERS[form](data.decode()))
                if form in PARSERS
                else flat_change(random, settings)
            )
            if not name:
                continue
            refusal = save(path, form, name, value)
            edit = Edit(seed, name, value, data, path.read_bytes(), expected)
            tally["refused" if refusal else "made"] += 1
            if refusal and edit.after != data:
                sys.exit(f"{form}: {edit} was refused, and yet made")
            if not refusal:
                yield edit
                data, settings = edit.after, expected


def is_hyks_only(form: str, value: str | None, found: str | None) -> bool:
    if form == "env":
        return "\\$" in (found or "") or "${" in (value or "")
    return form == "ini" and (found or "").startswith(("'", '"'))


def agrees(form: str, edit: Edit, found: Settings | None) -> bool:
    """configparser knows no quotes, and python-dotenv no escape for a `$`: it expands `${` even in
    single quotes. Where a value needs those, hyks itself has to read it, and the program only all others."""
    if found is None or found.keys() != edit.expected.keys():
        return False
    own = read("edited", edit.after, form).settings or {}
    return all(
        found[name] == value
        or own.get(name) == value
        and is_hyks_only(form, value, found[name])
        for name, value in edit.expected.items()
    )


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 400
    for form, generate, most_refused in [
        ("ini", generated.ini, 0.2),
        ("env", generated.env, 0.2),
        ("properties", generated.properties, 0.05),
        ("json", json_file, 0.02),
        ("toml", generated.toml, 0.02),
        ("yaml", yaml_file, 0.05),
    ]:
        files, tally = (
            [generate(Random(seed)).encode() for seed in range(count)],
            Counter[str](),
        )
        with scratch_folder() as folder:
            made = list(edits(form, files, Path(folder, "file"), tally))
        for edit, found in zip(
            made, read_by_program(form, [it.after for it in made]), strict=True
        ):
            if not agrees(form, edit, found) or not keeps_a_string(form, edit):
                sys.exit(f"{form}: {edit}\n  gives {found}")
        print(
            f"{form}: {tally['made']} edits agree, and {tally['refused']} are refused"
        )
        if (
            tally["made"] < count // 2
            or tally["refused"] > most_refused * tally.total()
        ):
            sys.exit(f"{form}: that is too few edits")


if __name__ == "__main__":
    main()
