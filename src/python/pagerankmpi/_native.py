"""The binding to the native library, whose other side is src/PageRankMpi.Native/Exports.cs."""
import ctypes
import functools
import json
import os
import threading
import weakref
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Reply = dict[str, Any]

_FAULTS: dict[str, type[Exception]] = {"input": ValueError, "type": TypeError, "memory": MemoryError, "file": OSError}

# A signal may be delivered to any thread, and then does not wake the one that waits.
_SECONDS_BETWEEN_LOOKS = 0.05


class _Buffer(ctypes.Structure):
    _fields_ = [("address", ctypes.c_void_p), ("bytes", ctypes.c_int64)]


class Handle:
    """An object in the library. It is freed with its last reference, so never under a call that still uses it."""

    def __init__(self, address: int) -> None:
        self.address = address
        release = weakref.finalize(self, _release, address)
        release.atexit = False


def call(function: str, arguments: dict[str, Any], *arrays: NDArray[Any] | None, graph: Handle | None = None) -> Reply:
    """Calls a function, which reads or fills the arrays in place. Ctrl-C stops it and is then raised."""
    library = _library()
    stop = Handle(library.pagerank_new_stop())
    request = _request(function, arguments)

    def run() -> Reply:
        buffers = (_Buffer * len(arrays))(*map(_buffer_of, arrays))
        return _reply_from(library.pagerank_call(request, graph.address if graph else None, buffers, stop.address))

    reply = _interruptibly(run, stop) if threading.current_thread() is threading.main_thread() else run()
    if "fault" in reply:
        raise _FAULTS.get(reply["fault"], RuntimeError)(reply["message"])
    return reply


def _interruptibly(run: Callable[[], Reply], stop: Handle) -> Reply:
    """Python handles signals only in its main thread and between native calls, so another thread makes the call."""
    outcome: Future[Reply] = Future()

    def work() -> None:
        try:
            outcome.set_result(run())
        except BaseException as fault:
            outcome.set_exception(fault)

    worker = threading.Thread(target=work, name="pagerankmpi", daemon=True)
    try:
        worker.start()
        while worker.is_alive():
            worker.join(_SECONDS_BETWEEN_LOOKS)
    except BaseException:
        # The worker keeps the arrays and the graph alive until it has seen this.
        _library().pagerank_stop(stop.address)
        raise
    return outcome.result()


def _request(function: str, arguments: dict[str, Any]) -> bytes:
    for name, value in arguments.items():
        if isinstance(value, (float, np.floating)) and not np.isfinite(value):
            raise ValueError(f"{name}: found {value}, expected a finite number")
    return json.dumps(arguments | {"function": function}, default=_plain).encode()


def _buffer_of(array: NDArray[Any] | None) -> _Buffer:
    if array is None:
        return _Buffer(None, -1)
    if not array.flags.c_contiguous:
        raise AssertionError("the library takes only contiguous arrays")
    return _Buffer(array.ctypes.data, array.nbytes)


def _reply_from(text: int) -> Reply:
    try:
        reply: Reply = json.loads(ctypes.string_at(text))
    finally:
        _library().pagerank_free(text)
    if "graph" in reply:
        reply["graph"] = Handle(reply["graph"])
    return reply


def _plain(value: object) -> object:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"found {value!r} as an option, expected a number, a text or a path")


def _release(address: int) -> None:
    library, process = _load()
    if process == os.getpid():
        library.pagerank_release(address)


def _library() -> ctypes.CDLL:
    library, process = _load()
    if process != os.getpid():
        raise RuntimeError(
            "pagerankmpi was in use before this process was forked, and its threads are not in the copy. "
            'Use threads, or multiprocessing.get_context("spawn")'
        )
    return library


@functools.cache
def _load() -> tuple[ctypes.CDLL, int]:
    """The library, and the process that loaded it. That happens at the first call, and not at the import."""
    library = ctypes.CDLL(str(Path(__file__).with_name("libpagerankmpi.so")))
    library.pagerank_call.argtypes = [ctypes.c_char_p, ctypes.c_void_p, ctypes.POINTER(_Buffer), ctypes.c_void_p]
    library.pagerank_call.restype = ctypes.c_void_p
    library.pagerank_new_stop.restype = ctypes.c_void_p
    for function in (library.pagerank_stop, library.pagerank_release, library.pagerank_free):
        function.argtypes = [ctypes.c_void_p]
        function.restype = None
    return library, os.getpid()
