"""hyks_config.h through ctypes. HYKS_LIBRARY is the path of libhyks.so."""

import os
from collections.abc import Callable
from ctypes import (
    CDLL,
    Structure,
    byref,
    c_char,
    c_char_p,
    c_int,
    c_size_t,
    c_void_p,
    string_at,
)
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

Settings = dict[str, str | None]

ERROR_INTERNAL = -11


def declare(
    library: CDLL, name: str, result: Any, *arguments: Any
) -> Callable[..., Any]:
    function = library[name]
    function.restype, function.argtypes = result, arguments
    return function


hyks = CDLL(os.environ["HYKS_LIBRARY"])
new = declare(hyks, "hyks_config_new", c_void_p, c_char)
free = declare(hyks, "hyks_config_free", None, c_void_p)
add_text = declare(
    hyks,
    "hyks_config_add_text",
    c_int,
    c_void_p,
    c_char_p,
    c_char_p,
    c_size_t,
    c_char_p,
    c_int,
)
add_file = declare(
    hyks, "hyks_config_add_file", c_int, c_void_p, c_char_p, c_char_p, c_int
)
save_all = declare(
    hyks, "hyks_config_save", c_int, c_void_p, c_char_p, c_void_p, c_void_p, c_size_t
)
load = declare(hyks, "hyks_config_load", c_int, c_void_p)
message = declare(hyks, "hyks_config_message", c_char_p, c_void_p)
refresh = declare(hyks, "hyks_config_refresh", c_int, c_void_p, c_void_p)
release = declare(hyks, "hyks_snapshot_release", None, c_void_p)
root = declare(hyks, "hyks_snapshot_root", c_void_p, c_void_p)
count = declare(hyks, "hyks_node_count", c_size_t, c_void_p)
child = declare(hyks, "hyks_node_child", c_void_p, c_void_p, c_size_t)
path = declare(hyks, "hyks_node_path", c_char_p, c_void_p)
origin = declare(hyks, "hyks_node_origin", c_int, c_void_p, c_size_t, c_void_p)


class Origin(Structure):
    _fields_ = (
        ("source", c_char_p),
        ("line", c_size_t),
        ("value", c_void_p),
        ("value_length", c_size_t),
        ("reserved", c_size_t * 2),
    )


class Reading(NamedTuple):
    """The settings, or None after an error, and the messages."""

    settings: Settings | None
    message: str


def text(data: bytes) -> str:
    return data.decode(errors="surrogateescape")


def collect(node: int, settings: Settings) -> Settings:
    found = Origin()
    if origin(node, 0, byref(found)):
        value = found.value and text(string_at(found.value, found.value_length))
        settings[text(path(node))] = value
    for position in range(count(node)):
        collect(child(node, position), settings)
    return settings


def read(name: str, data: bytes, form: str | None = None) -> Reading:
    """Reads the file called `name`, with `.` as the separator."""
    config, snapshot = new(b"."), c_void_p()
    add_text(config, name.encode(), data, len(data), form and form.encode(), 0)
    load(config)
    refresh(config, byref(snapshot))
    settings = collect(root(snapshot), {}) if snapshot else None
    reading = Reading(settings, text(message(config)))
    release(snapshot)
    free(config)
    return reading


def save(file: Path, form: str, name: str, value: str | None) -> str | None:
    """Sets or removes `name`, and returns the message if that is refused."""
    config = new(b".")
    add_file(config, bytes(file), form.encode(), 0)
    names, values = (
        c_char_p(name.encode()),
        c_char_p(None if value is None else value.encode()),
    )
    status = save_all(config, bytes(file), byref(names), byref(values), 1)
    assert status != ERROR_INTERNAL, (file.read_bytes(), name, value)
    refusal = text(message(config)) if status < 0 else None
    free(config)
    return refusal


def scratch_folder() -> TemporaryDirectory[str]:
    """In memory if it can be, since each save waits for the disk."""
    return TemporaryDirectory(
        dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None
    )
