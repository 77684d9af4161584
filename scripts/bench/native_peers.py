"""The peers that are C libraries: the baseline in baseline.c, and SuiteSparse:GraphBLAS."""
import ctypes
import ctypes.util
import subprocess
from pathlib import Path
from typing import Any, Callable

import numpy as np
from graphs import WORK, Array, Graph


def pointer(array: Array) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def baseline(graph: Graph, alpha: float, tolerance: float) -> Callable[[int], Array]:
    library = WORK / "baseline.so"
    source = Path(__file__).with_name("baseline.c")
    subprocess.run(["cc", "-O2", "-march=native", "-shared", "-fPIC", str(source), "-o", str(library)], check=True)
    gauss_seidel = ctypes.CDLL(str(library)).gauss_seidel

    offsets, sources = graph.rows()
    pages = len(offsets) - 1
    degrees = np.bincount(sources, minlength=pages).astype(np.int32)
    is_self = sources == np.repeat(np.arange(pages, dtype=np.int32), np.diff(offsets))
    self_links = np.bincount(sources[is_self], minlength=pages).astype(np.uint8)
    offsets[1:] -= np.cumsum(self_links, dtype=np.int64)
    sources = sources[~is_self]

    def solve(_: int) -> Array:
        scores = np.empty(pages)
        arrays = map(pointer, (offsets, sources, degrees, self_links))
        if gauss_seidel(pages, *arrays, ctypes.c_double(alpha), ctypes.c_double(tolerance), pointer(scores)) < 0:
            raise MemoryError
        return scores
    return solve


class GraphBlas:
    """The few calls of the C API that Power needs, on vectors of one length."""

    def __init__(self, length: int) -> None:
        path = ctypes.util.find_library("graphblas")
        if path is None:
            raise ModuleNotFoundError("No library named 'graphblas'")
        self.library = ctypes.CDLL(path)
        self.length = ctypes.c_uint64(length)
        self.call("GrB_init", 0)

    def __getitem__(self, name: str) -> ctypes.c_void_p:
        return ctypes.c_void_p.in_dll(self.library, name)

    def call(self, name: str, *arguments: Any) -> None:
        if (code := getattr(self.library, name)(*arguments)) != 0:
            raise RuntimeError(f"{name} returned {code}")

    def pattern(self, offsets: Array, columns: Array) -> ctypes.c_void_p:
        matrix, by_rows = ctypes.c_void_p(), 0
        arrays = [offsets.astype(np.uint64), columns.astype(np.uint64), np.ones(len(columns))]
        lengths = [ctypes.c_uint64(len(array)) for array in arrays]
        self.call("GrB_Matrix_import_FP64", ctypes.byref(matrix), self["GrB_FP64"], self.length, self.length, *map(pointer, arrays), *lengths, by_rows)
        self.call("GrB_Matrix_wait", matrix, 1)
        return matrix

    def vector(self, values: Array | None = None) -> ctypes.c_void_p:
        vector = ctypes.c_void_p()
        self.call("GrB_Vector_new", ctypes.byref(vector), self["GrB_FP64"], self.length)
        if values is not None:
            places = np.arange(len(values), dtype=np.uint64)
            self.call("GrB_Vector_build_FP64", vector, pointer(places), pointer(values), self.length, self["GrB_PLUS_FP64"])
        return vector

    def assign(self, vector: ctypes.c_void_p, value: float, accumulate: str | None = None) -> None:
        operator = self[accumulate] if accumulate else None
        self.call("GrB_Vector_assign_FP64", vector, None, operator, ctypes.c_double(value), self["GrB_ALL"], self.length, None)

    def sum(self, vector: ctypes.c_void_p) -> float:
        total = ctypes.c_double()
        self.call("GrB_Vector_reduce_FP64", ctypes.byref(total), None, self["GrB_PLUS_MONOID_FP64"], vector, None)
        return total.value

    def values(self, vector: ctypes.c_void_p) -> Array:
        values, count = np.empty(self.length.value), ctypes.c_uint64(self.length.value)
        self.call("GrB_Vector_extractTuples_FP64", None, pointer(values), ctypes.byref(count), vector)
        return values


def graphblas_power(graph: Graph, alpha: float, tolerance: float) -> Callable[[int], Array]:
    """Power over the plus-second semiring, which reads only the matrix's pattern."""
    offsets, sources = graph.rows()
    pages = len(offsets) - 1
    blas = GraphBlas(pages)
    matrix = blas.pattern(offsets, sources)
    scale = blas.vector(alpha / np.maximum(1, np.bincount(sources, minlength=pages)))

    def solve(_: int) -> Array:
        x, y, shares = blas.vector(), blas.vector(), blas.vector()
        blas.assign(x, 1 / pages)
        residual = 1.0
        while alpha * residual > (1 - alpha) * tolerance:
            blas.call("GrB_Vector_eWiseMult_BinaryOp", shares, None, None, blas["GrB_TIMES_FP64"], x, scale, None)
            blas.assign(y, 0)
            blas.call("GrB_mxv", y, None, blas["GrB_PLUS_FP64"], blas["GxB_PLUS_SECOND_FP64"], matrix, shares, None)
            blas.assign(y, (1 - blas.sum(y)) / pages, "GrB_PLUS_FP64")
            blas.call("GrB_Vector_assign", x, None, blas["GrB_MINUS_FP64"], y, blas["GrB_ALL"], blas.length, None)
            blas.call("GrB_Vector_apply", x, None, None, blas["GrB_ABS_FP64"], x, None)
            residual = blas.sum(x)
            x, y = y, x
        return blas.values(x)
    return solve
