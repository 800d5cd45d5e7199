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
from typing import Any, NamedTuple

Settings = dict[str, str | None]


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
