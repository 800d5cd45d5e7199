"""What other programs make of a file. Each gives the settings, or None if it refuses the file."""

import configparser
import io
import json
import re
import subprocess
import tomllib
from pathlib import Path

import yaml  # type: ignore[import-untyped]
from dotenv import dotenv_values  # type: ignore[import-not-found]
from dotenv.parser import parse_stream  # type: ignore[import-not-found]
from library import Settings


def ini(text: str) -> Settings | None:
    parser = configparser.ConfigParser(
        interpolation=None,
        strict=False,
        allow_no_value=True,
        default_section="\0",
        comment_prefixes=("#", ";", "//"),
        inline_comment_prefixes=(";",),
    )
    parser.optionxform = str  # type: ignore[method-assign, assignment]
    try:
        parser.read_file(io.StringIO("[\1]\n" + text, newline=None))
    except (configparser.Error, AttributeError):
        return None
    return {
        f"{section}.{name}".removeprefix("\1."): value
        for section in parser.sections()
        for name, value in parser.items(section)
    }


def env(text: str) -> Settings | None:
    bindings = list(parse_stream(io.StringIO(text, newline=None)))
    if any(binding.error for binding in bindings):
        return None
    return dict(dotenv_values(stream=io.StringIO(text, newline=None)))


def properties(files: list[bytes]) -> list[Settings | None]:
    """One Java process reads all the files."""
    java = subprocess.run(
        ["java", Path(__file__).with_name("Oracle.java")],
        input="".join(data.hex() + "\n" for data in files),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )

    def settings(line: str) -> Settings:
        pairs = (map(bytes.fromhex, pair.split("=")) for pair in line.split())
        return {name.decode(): value.decode() for name, value in pairs}

    return [
        None if line == "error" else settings(line) for line in java.stdout.splitlines()
    ]


def flatten(
    value: object, path: tuple[str, ...] = (), in_list: bool = False
) -> Settings:
    """The settings of a nested value, by the rules of docs/formats.md."""
    settings: Settings = {}
    if isinstance(value, dict) and value:
        for key, member in value.items():
            settings |= flatten(member, (*path, key))
    elif isinstance(value, list) and value:
        for position, item in enumerate(value):
            settings |= flatten(item, (*path, f"#{position}"), True)
    elif isinstance(value, bool):
        settings[".".join(path)] = str(value).lower()
    elif isinstance(value, str | int):
        settings[".".join(path)] = str(value)
    elif path and (in_list and value is None or value == []):
        settings[".".join(path)] = ""
    return settings


def from_json(text: str) -> Settings | None:
    """What `json` reads once the comments and the commas behind last items are gone."""
    string = r'("(?:\\.|[^"\\])*")'
    for extra in r"//[^\r\n]*|/\*.*?\*/", r"(?<=[^\s,:\[{])\s*,(?=\s*[\]}])":
        text = re.sub(
            f"{string}|{extra}", lambda it: it[1] or " ", text, flags=re.DOTALL
        )
    try:
        value = json.loads(
            text.strip(" \t\r\n") or "{}", parse_int=str, parse_float=str
        )
    except ValueError:
        return None
    return flatten(value) if isinstance(value, dict | list) else None


def from_toml(text: str) -> Settings | None:
    try:
        return flatten(tomllib.loads(text, parse_float=lambda it: it.replace("_", "")))
    except ValueError:
        return None


def from_yaml(data: bytes) -> Settings | None:
    """By PyYAML's parser in Python, which shares no code with libyaml. Scalars keep their text."""

    class Loader(yaml.SafeLoader):  # type: ignore[misc]
        pass

    def boolean(_: object, node: yaml.ScalarNode) -> str:
        return str(
            node.value.lower()
            if node.value.lower() in ("true", "false")
            else node.value
        )

    for tag in "int", "float", "timestamp", "value":
        Loader.add_constructor(f"tag:yaml.org,2002:{tag}", Loader.construct_yaml_str)
    Loader.add_constructor("tag:yaml.org,2002:bool", boolean)
    try:
        # It alone allows no tab after a colon.
        value = yaml.load(re.sub(rb":\t+", b": ", data), Loader)
    except yaml.YAMLError:
        return None
    return flatten(value) if isinstance(value, dict | list | None) else None
