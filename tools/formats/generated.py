"""Compares each reader with its format's oracle, on seeded files.

Usage: generated.py [FILES_FOR_EACH_FORMAT]
"""

import os
import re
import sys
from collections.abc import Callable
from random import Random

import oracles
from library import Settings, read


# configparser refuses a line that is indented below a name with no value. In hyks it is a setting.
BELOW_BARE_NAME = re.compile(r"^[ \t]*[^\s=:#;\[][^=:\n]*\n(.*\n)*[ \t]", re.MULTILINE)
# hyks refuses what configparser takes for a name with a blank, or for one more line of a value.
OWN_ERROR = re.compile(r":\d+: (expected `=` after|the line looks like a setting)")
# `a:b = c` sets `a:b` in hyks, and `a` in configparser.
COLON_IN_NAME = re.compile(r"^[^=\n]*:\S[^=\n]*[ \t]=(\s|$)", re.MULTILINE)


def soup(random: Random, pieces: str, most: int) -> str:
    """Up to `most` of the `pieces`, which `|` divides."""
    return "".join(random.choices(pieces.split("|"), k=random.randint(0, most)))


def lines(random: Random, line: Callable[[], str]) -> str:
    end = random.choice(["\n", "\n", "\r\n"])
    text = "\n".join(line() for _ in range(random.randint(0, 8))) + soup(
        random, "\n", 1
    )
    return text.replace("\n", end)


def ini(random: Random) -> str:
    """Without quotes, and with nothing but a comment after a section: hyks adds rules for those."""

    def line() -> str:
        name = random.choice(["a", "b", "c d", "é", "x.y", "../z", "K\\1", "%"])
        value = soup(random, "v|w| |\t|=|:|#|é|\\|[|]|%(a)s|//|\xa0", 4)
        return soup(random, "||| |\t", 2) + random.choice(
            [
                f"{name}{random.choice(['=', ' = ', ':', ' : '])}{value}",
                f"{name} = {value}{random.choice(['v;x', ' ; c', ' ;'])}",
                f"[{random.choice(['s', 't u', 's.a', 'é', ' s '])}]{soup(random, ' ; c', 1)}",
                random.choice(["", "# c", "; a = 1", "// c", name, "= 1"]),
            ]
        )

    return lines(random, line)


def env(random: Random) -> str:
    """In hyks, single quotes and `\\$` are a shell's. So a file has those or escapes and variables."""
    special = random.choice(
        ["'", '\\n|\\\\|\\"|\\q|\\t|\\\n|v${V}|v${W:-w}|v${E}', "\\v|v${V}"]
    )
    quote = "'" if special == "'" else '"'

    def line() -> str:
        inner = soup(random, f"v| |#|é|\n|v$X|=|{special}", 4)
        value = random.choice(
            [
                f'"{inner}"',
                f"{quote}{inner}{quote}",
                soup(random, f'v|v| |\t|#|é|=|"|\xa0|{special}', 4),
            ]
        )
        start = soup(random, " |export |export", 1) + random.choice(
            ["A", "b.c", "'q r'", "é"]
        )
        setting = (
            start
            + random.choice(["=", "=", " = "])
            + value
            + soup(random, " | # c|#c", 1)
        )
        return random.choice(
            [setting] * 6 + ["", "# c", start, start + " #", start + " v"]
        )

    return "E=e\n" + lines(random, line)


def properties(random: Random) -> str:
    pieces = "a|b|.|é| |\t|\f|=|:|#|!|\\\\|\\ |\\=|\\n|\\q|\\u00e9|\\uD83D\\uDE00|v\\\n|v\\\n  "

    def line() -> str:
        return soup(random, pieces, 6) + random.choice([""] * 40 + ["\\u12", "v\\"])

    return lines(random, line)


def json(random: Random) -> str:
    scalars = r'1|-0|1.50|1E+3|true|false|null|""|"é\n\/"|"\ud83d\ude00\u0000"'.split(
        "|"
    )

    commas = [",", " ,\r\n\t", "/* ] */,", ', // "\n']

    def value(depth: int) -> str:
        count, comma = random.randint(0, 4), random.choice(commas)
        end = random.choice(["", "", "", comma])
        if random.random() < depth / 4:
            return random.choice(scalars)
        if random.random() < 0.4:
            return "[" + comma.join(value(depth + 1) for _ in range(count)) + end + "]"
        keys = random.choices(['"a"', '"b"', '"\\u0061"', '""', '"é"'], k=count)
        return (
            "{" + comma.join(f"{key}: {value(depth + 1)}" for key in keys) + end + "}"
        )

    text = value(0)
    at = random.randrange(len(text))
    damaged = text[:at] + random.choice(["", ",", "]", "x", "\n"]) + text[at + 1 :]
    return text if random.random() < 0.8 or "\\u" in text else damaged


def toml(random: Random) -> str:
    """Few keys, so that tables are often extended or defined again."""
    scalars = [
        "1_0",
        "-1_0.5e3",
        "true",
        "'a\\b'",
        '"\\u00e9\\t"',
        '"""\nx\ny\\\n  z"""',
    ]

    def key() -> str:
        return ".".join(
            random.choices(["a", "b", '"a"', "c", "'d e'"], k=random.randint(1, 3))
        )

    def value(depth: int) -> str:
        count = random.randint(0, 2)
        if random.random() < 0.5 + depth / 4:
            return random.choice(scalars)
        if random.random() < 0.5:
            return (
                "[" + "".join(value(depth + 1) + ", # c\n" for _ in range(count)) + "]"
            )
        return (
            "{" + ", ".join(f"{key()} = {value(depth + 1)}" for _ in range(count)) + "}"
        )

    def line() -> str:
        return random.choice(
            [f"{key()} = {value(0)}"] * 2 + [f"[{key()}]", f"[[{key()}]]", ""]
        )

    return lines(random, line)


def without_lists(settings: Settings) -> Settings:
    return {
        name: value
        for name, value in settings.items()
        if not re.search(r"\.#\d+(\.|$)", name)
    }


def compare(form: str, texts: list[str], answers: list[Settings | None]) -> None:
    valid = 0
    for text, expected in zip(texts, answers, strict=True):
        found, message = read("generated", text.encode(), form)
        if form == "ini" and found is not None:
            found = without_lists(found)
            if expected is None and BELOW_BARE_NAME.search(text):
                continue
        if form == "ini" and (OWN_ERROR.search(message) or COLON_IN_NAME.search(text)):
            continue
        if found != expected:
            sys.exit(
                f"{form}: {text!r}\n  gives {found} {message}\n  and not {expected}"
            )
        valid += bool(expected)
    if valid < len(texts) // 5:
        sys.exit(f"{form}: only {valid} of the files have settings")
    print(f"{form}: {len(texts)} files agree, of which {valid} have settings")


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 3000
    os.environ |= {"V": "${E}", "E": "hidden"}
    for form, generate, oracle in [
        ("ini", ini, oracles.ini),
        ("env", env, oracles.env),
        ("json", json, oracles.from_json),
        ("toml", toml, oracles.from_toml),
    ]:
        texts = [generate(Random(seed)) for seed in range(count)]
        compare(form, texts, [oracle(text) for text in texts])
    texts = [properties(Random(seed)) for seed in range(count)]
    compare("properties", texts, oracles.properties([text.encode() for text in texts]))


if __name__ == "__main__":
    main()
