"""The JSON Schema of a table of fields must accept the files that hyks accepts, and no others.

Each file is a valid one with a few seeded changes. `jsonschema` is the oracle. Left out is what a
schema cannot say: the program's own parsers, and the ranges of numbers in other than plain digits.
"""

import json
import random
import sys
from ctypes import (
    Structure,
    addressof,
    c_char,
    c_char_p,
    c_int,
    c_size_t,
    c_uint,
    c_void_p,
    sizeof,
)
from typing import Any

import library
from jsonschema import Draft202012Validator  # type: ignore
from referencing import Registry, Resource  # type: ignore

STRING, BOOL, INT, UINT, DOUBLE, SIZE, DURATION, LIST, NODE, ENUM = range(1, 11)
MODE, PATH, CUSTOM, STRUCT, ARRAY, MAP, NAME = range(11, 18)
OPTIONAL, STRICT, SECRET, FROM_FILE, DETAILS = 1, 2, 4, 32, 64
TEXT_SCHEMA = 4
# Every struct has this size, and all its members lie at its start, since nothing reads them.
STRUCT_SIZE = 16

bind = library.declare(
    library.hyks,
    "hyks_config_bind",
    c_int,
    c_void_p,
    c_void_p,
    c_size_t,
    c_size_t,
    c_void_p,
    c_void_p,
)
text = library.declare(
    library.hyks, "hyks_config_text", c_char_p, c_void_p, c_int, c_char_p
)


class Details(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("help", c_char_p),
        ("min", c_char_p),
        ("max", c_char_p),
        ("words", c_void_p),
        ("was", c_char_p),
        ("letter", c_char),
        ("item_type", c_int),
        ("item_size", c_size_t),
        ("members", c_void_p),
        ("member_count", c_size_t),
        ("functions", c_void_p * 2),
    )


class Field(Structure):
    _fields_ = (
        ("name", c_char_p),
        ("fallback", c_char_p),
        ("offset", c_size_t),
        ("size", c_size_t),
        ("type", c_int),
        ("flags", c_uint),
        ("extra", c_void_p),
    )


kept: list[Any] = []


def keep(data: Any) -> int:
    kept.append(data)
    return addressof(data)


def size_of(kind: int) -> int:
    if kind in (STRUCT, ARRAY, MAP):
        return STRUCT_SIZE
    return 2 if kind in (INT, UINT) else 4 if kind == BOOL else 8


def field(
    name: str, kind: int, flags: int = OPTIONAL, of: int | list[Field] = 0, **texts: str
) -> Field:
    fallback = texts.pop("fallback").encode() if "fallback" in texts else None
    details = Details(
        sizeof(Details), **{key: it.encode() for key, it in texts.items()}
    )
    details.words = keep((c_char_p * 4)(b"low", b"a.b", b"10"))
    if isinstance(of, list):
        details.members, details.member_count = keep((Field * len(of))(*of)), len(of)
    details.item_type = STRUCT if isinstance(of, list) else of
    details.item_size = size_of(details.item_type)
    kept.append(
        Field(
            name.encode(),
            fallback,
            0,
            size_of(kind),
            kind,
            flags | DETAILS,
            keep(details),
        )
    )
    return Field.from_buffer(kept[-1])


PEER = [
    field("host", STRING, 0),
    field("port", UINT, 0, fallback="80", min="1", was="number"),
    field("match.ids", ARRAY, of=INT, min="-3", max="500"),
]
TLS = [field("key", STRING, FROM_FILE | SECRET), field("on", BOOL)]
FIELDS = [
    field("server.max-conns", UINT, 0, min="10", max="4095", was="conns"),
    field("server.net.offset", INT, max="-3"),
    field("server.tls", STRUCT, of=TLS, was="ssl"),
    field("ratio", DOUBLE, min="0.25", max="80"),
    field("cache", SIZE, min="1K", max="64M"),
    field("timeout", DURATION, min="2s", max="1h"),
    field("mode", MODE, max="755"),
    field("level", ENUM),
    field("log", PATH),
    field("log.debug", BOOL, was="verbose"),
    field("hosts", LIST),
    field("extra", NODE),
    field("peer", ARRAY, 0, of=PEER),
    field("named", MAP, of=[field("", NAME), *PEER]),
    field("limits", MAP, of=UINT, max="80"),
]
VALID = {
    "server": {
        "max-conns": 100,
        "net": {"offset": -5},
        "tls": {"key": "k", "on": True},
    },
    "ratio": 0.5,
    "cache": "64K",
    "timeout": "1min",
    "mode": "640",
    "level": "low",
    "log": {"debug": "yes"},
    "hosts": ["a", "b"],
    "extra": {"any": [{"thing": 1}]},
    "peer": [{"host": "a", "port": 81, "match": {"ids": [1, 2]}}, {"host": "b"}],
    "named": {"x": {"host": "c"}},
    "limits": {"a": 1},
}
VALUES: list[Any] = [
    *(
        None,
        {},
        [],
        True,
        False,
        0,
        1,
        10,
        80,
        -4,
        500,
        4096,
        70000,
        0.5,
        2.5,
        "",
        "x",
        "a\0b",
    ),
    *(
        "80",
        " 81 ",
        "+11",
        "-3",
        "-2",
        "4095",
        "4096",
        "70000",
        "9",
        "0640",
        "0",
        "1",
        "755",
        "756",
    ),
    *(
        "64K",
        "64M",
        "65 MiB",
        "1023b",
        "1x",
        "2s",
        "1999ms",
        "1h",
        "2 days",
        "5 parsecs",
    ),
    *(
        "ON",
        "maybe",
        "LOW",
        "a.b",
        "aXb",
        "1, 2",
        "1, x",
        "1,501",
        [1],
        [501],
        ["1", 2],
        [[1]],
    ),
    *(
        {"host": "h"},
        {"port": 1},
        [{"host": "h"}],
        [{"hots": "h"}],
        {"key_file": "/dev/null"},
    ),
]
# Each is good for the settings that it names, in a spelling whose range a schema cannot check.
SPELLINGS = {
    "cache": ["1.5 MiB", "0x400", "2e3"],
    "timeout": ["1m 30s", "2.5"],
    "ratio": ["5e-1", "1_0"],
}
OTHER_NAMES = {"max-conns": "conns", "tls": "ssl", "debug": "verbose"}


def places(tree: Any) -> list[tuple[Any, Any]]:
    """Each table or list below `tree`, with each of its keys."""
    keys = (
        tree
        if isinstance(tree, dict)
        else range(len(tree))
        if isinstance(tree, list)
        else ()
    )
    return [place for key in keys for place in [(tree, key), *places(tree[key])]]


def change(root: dict[str, Any], rng: random.Random) -> None:
    parent, key = rng.choice(places(root))
    value, step = parent[key], rng.randrange(10)
    if step < 5 or isinstance(parent, list):
        parent[key] = json.loads(
            json.dumps(rng.choice(VALUES + SPELLINGS.get(key, []) * 5))
        )
        return
    del parent[key]
    if step == 5:
        parent[
            rng.choice([key.upper(), key.replace("-", ""), f"{key}_", f"{key}x"])
        ] = value
    elif (
        step == 6
        and isinstance(value, dict)
        and key in ("server", "net", "tls", "log", "match")
    ):
        parent.update({f"{key}.{inner}": it for inner, it in value.items()})
    elif step == 7 and key in OTHER_NAMES:
        root[OTHER_NAMES[key]] = value
    elif step == 8 and key == "key":
        parent["key_file"] = "/dev/null"
        parent.update(rng.choice([{}, {"key": "k"}]))


def config_of(document: Any, flags: int) -> int:
    config: int = library.new(b".")
    table = (Field * len(FIELDS))(*FIELDS)
    if bind(config, table, len(FIELDS), STRUCT_SIZE, None, None) != 0:
        sys.exit(library.message(config))
    data = json.dumps(document).encode()
    library.add_text(config, b"file.json", data, len(data), None, flags)
    return config


def compare(flags: int, count: int) -> int:
    """Returns on how many files the two disagree."""
    config = config_of({}, flags)
    schema = json.loads(text(config, TEXT_SCHEMA, None))
    library.free(config)
    Draft202012Validator.check_schema(schema)
    # Without this, each reference would search the schema for its anchor.
    anchors = Registry().with_resource("", Resource.from_contents(schema)).crawl()
    validator = Draft202012Validator(schema, registry=anchors)
    rng, accepted, faults = random.Random(flags), 0, 0
    for _ in range(count):
        document = json.loads(json.dumps(VALID))
        change(document, rng)
        config = config_of(document, flags)
        is_loaded = library.load(config) >= 0
        accepted += is_loaded
        if is_loaded != validator.is_valid(document):
            faults += 1
            changed = {
                key: it for key, it in document.items() if it != VALID.get(key, ...)
            }
            print(
                json.dumps(changed),
                library.message(config) or "is accepted by hyks alone",
            )
        library.free(config)
    print(
        f"{'strict' if flags else 'lax'}: {count} files, {accepted} accepted, {faults} disagreements"
    )
    return faults


if __name__ == "__main__":
    files = int(sys.argv[1]) if sys.argv[1:] else 1000
    sys.exit(compare(STRICT, files) + compare(0, files) > 0)
