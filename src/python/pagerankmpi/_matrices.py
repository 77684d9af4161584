"""Hands a sparse matrix to the library, with no copy where its arrays already have the right types."""
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

MOST_PAGES = 2_147_000_000


def is_sparse(graph: object) -> bool:
    return hasattr(graph, "tocsr") and hasattr(graph, "nnz")


def from_matrix(matrix: Any, weighted: bool | None, options: dict[str, Any]) -> _native.Reply:
    """Entry (i, j) is the weight of the link from i to j. Entries at one place add up, as they do in SciPy."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"found a matrix of shape {matrix.shape}, expected a square one")
    if matrix.shape[0] == 0:
        raise ValueError("the graph has no pages; expected a matrix with at least one row")
    if matrix.format not in ("csr", "csc"):
        matrix = matrix.tocsr()
    if weighted is False:
        matrix = _pattern_of(matrix)
    else:
        options = options | {"count_duplicates": True}
    if matrix.format == "csc":
        options = options | {"transpose": not options.get("transpose")}
    links = matrix.nnz
    return from_rows(matrix.indptr, matrix.indices[:links], matrix.data[:links], options)


def from_rows(offsets: ArrayLike, targets: ArrayLike, weights: ArrayLike, options: dict[str, Any]) -> _native.Reply:
    """Page i links to targets[offsets[i]:offsets[i + 1]]. Repeated links add up only under count_duplicates."""
    offsets = np.ascontiguousarray(offsets, np.int64)
    if len(offsets) - 1 > MOST_PAGES:
        raise ValueError(f"found {len(offsets) - 1:,} pages, expected at most {MOST_PAGES:,}")
    values = np.asarray(weights)
    return _native.call(
        "from_rows",
        options,
        offsets,
        np.ascontiguousarray(targets, np.int32),
        None if _are_alike(values) else as_weights(values, "the links' weights"),
    )


def as_weights(values: ArrayLike, subject: str) -> NDArray[np.float64]:
    """The library checks that each is finite and not negative."""
    array = np.asarray(values)
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{subject}: found values of type {array.dtype}, expected real numbers")
    try:
        return np.ascontiguousarray(array, np.float64)
    except (TypeError, ValueError) as fault:
        raise TypeError(f"{subject}: expected real numbers ({fault})") from None


def as_shares(values: ArrayLike, subject: str) -> NDArray[np.float64]:
    """Weights on pages, which the library will scale to a sum of 1."""
    weights = as_weights(values, subject)
    if len(bad := weights[~((weights >= 0) & (weights <= 1e250))]):
        raise ValueError(f"{subject}: found {bad[0]}, expected weights from 0 to 1e250")
    if weights.max() < 1e-250:
        raise ValueError(f"{subject}: found no page with a weight of 1e-250 or more, expected at least one")
    return weights


def _are_alike(weights: NDArray[Any]) -> bool:
    """Equal weights change no score, and a graph without them is smaller and faster."""
    if weights.dtype.kind not in "biuf" or len(weights) == 0:
        return False
    return bool(0 < weights[0] < np.inf and (weights == weights[0]).all())


def _pattern_of(matrix: Any) -> Any:
    """1 wherever the matrix is not 0."""
    pattern = matrix.copy()
    pattern.sum_duplicates()
    pattern.eliminate_zeros()
    pattern.data = np.ones(pattern.nnz, np.int8)
    return pattern
