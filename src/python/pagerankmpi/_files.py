"""Has the library read a file, and fetches the names of its pages."""
import os
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._tables import objects

_OPTIONS = "format vertices where header separator comments encoding sheet variable index_base as_typed".split()


def from_file(
    path: Any, columns: dict[str, Hashable], options: dict[str, Any], file_options: dict[str, Any]
) -> tuple[_native.Reply, NDArray[Any]]:
    """Returns the library's graph and its pages."""
    if unknown := [option for option in file_options if option not in _OPTIONS]:
        raise TypeError(f"{', '.join(unknown)}: no such option. A file also takes {', '.join(_OPTIONS)}")
    path = os.fsdecode(path)
    try:
        reply = _native.call("read", options | file_options | _by_name(columns) | {"path": path})
    except ValueError:
        _raise_if_unreadable(path)
        raise
    return reply, _pages_of(reply)


def _by_name(columns: dict[str, Hashable]) -> dict[str, Any]:
    """Python counts columns from 0, and the readers from 1."""
    return {
        option: str(name + 1 if isinstance(name, (int, np.integer)) else name) for option, name in columns.items()
    }


def _raise_if_unreadable(path: str) -> None:
    """Python programs expect FileNotFoundError and PermissionError. A pattern names no file of its own."""
    if not any(mark in path for mark in "*?[") and path != "-":
        try:
            os.close(os.open(path, os.O_RDONLY | os.O_NONBLOCK))
        except OSError as fault:
            raise fault from None


def _pages_of(reply: _native.Reply) -> NDArray[Any]:
    """int64 if every name is a whole number in its plain spelling, so that "007" never becomes 7."""
    numbers = np.empty(reply["pages"], np.int64)
    room = _native.call("page_numbers", {}, numbers, graph=reply["graph"])
    if not room:
        return numbers
    text = np.empty(room["bytes"], np.uint8)
    _native.call("page_names", {}, numbers, text, graph=reply["graph"])
    names, ends = text.tobytes(), numbers.tolist()
    return objects(names[start:end].decode() for start, end in zip([0, *ends], ends))
