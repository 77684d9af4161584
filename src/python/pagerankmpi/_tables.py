"""Turns a table of links into numbered pages and arrays of links."""
import sys
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._matrices import MOST_PAGES, as_weights

_MATRIX_OR_LINKS = (
    "which may be a matrix. Pass a matrix as scipy.sparse.csr_array(matrix), or links as the tuple (sources, targets)"
)


@dataclass
class Columns:
    """The links, a column for each of their parts."""

    sources: NDArray[Any]
    targets: NDArray[Any]
    weights: Any = None
    notes: list[str] = field(default_factory=list)


def from_table(
    table: Any, weighted: bool, names: dict[str, Hashable], extra: Iterable[Hashable], options: dict[str, Any]
) -> tuple[_native.Reply, NDArray[Any]]:
    """Returns the library's graph and its pages. `names` has the columns that the caller chose."""
    if hasattr(table, "columns") or isinstance(table, Mapping):
        columns = _named_columns(table, weighted, names)
    elif names:
        raise TypeError(f"{', '.join(names)}: the links have no named columns")
    else:
        columns = _placed_columns(table, weighted)

    links = len(columns.sources)
    weights = None if columns.weights is None else as_weights(columns.weights, "the links' weights")
    shapes = [column.shape for column in (columns.sources, columns.targets, weights) if column is not None]
    if any(shape != (links,) for shape in shapes):
        raise ValueError(f"found columns of the shapes {shapes}, expected one length and one dimension")
    pages, numbers = _numbered([columns.sources, columns.targets, _column(extra)])
    _refuse_missing(pages)
    if len(pages) == 0:
        raise ValueError("the graph has no pages; expected at least one link, or pages")
    reply = _native.call(
        "from_links", options | {"pages": len(pages)}, numbers[:links], numbers[links:2 * links], weights
    )
    reply["notes"] = columns.notes + reply["notes"]
    return reply, pages


def objects(values: Iterable[Any]) -> NDArray[Any]:
    """Keeps each value as it is, where np.array would spread a tuple or turn a number into text."""
    return np.fromiter(values, object)


def _named_columns(table: Any, weighted: bool, names: dict[str, Hashable]) -> Columns:
    """Names that say which way the links go are understood as they are in a file."""
    found = list(getattr(table, "column_names", None) or getattr(table, "columns", table))
    for option, name in names.items():
        if found.count(name) != 1:
            raise ValueError(f"{option}: found {name!r}, expected the name of one of the columns {found}")
    if not names and _is_square(table, found):
        raise ValueError(f"found a table whose rows are named as its columns, {_MATRIX_OR_LINKS}")
    usual = _native.call("columns", {"names": [str(name) for name in found]})
    source, target = _ends(found, [(found[i], found[j]) for i, j in usual["ends"]], names)
    columns = Columns(_column(table[source]), _column(table[target]))

    others = [name for name in found if name not in (source, target)]
    likely = [found[i] for i in usual["weights"] if found[i] in others]
    if "weight_column" in names:
        columns.weights = table[names["weight_column"]]
    elif weighted and (likely or len(others) == 1):
        columns.weights = table[(likely or others)[0]]
    elif weighted:
        raise ValueError(f"found the columns {found}, expected weight_column to name one")
    elif likely:
        columns.notes.append(f"the column {likely[0]!r} is ignored; weighted=True uses it")
    return columns


def _is_square(table: Any, columns: list[Any]) -> bool:
    """Whether it may be an adjacency matrix, such as networkx.to_pandas_adjacency makes."""
    rows = getattr(table, "index", ())
    return len(rows) == len(columns) and list(rows) == columns and np.asarray(table).dtype.kind in "biuf"


def _ends(found: list[Any], usual: list[tuple[Any, Any]], names: dict[str, Hashable]) -> tuple[Any, Any]:
    """The columns of the sources and of the targets."""
    source, target = names.get("source_column"), names.get("target_column")
    if source is not None and target is not None:
        return source, target
    rest = [name for name in found if name != names.get("weight_column")]
    if len(rest) == 2 or (rest == [0, 1, 2] and not names):
        usual = [*usual, (rest[0], rest[1]), (rest[1], rest[0])]
    for pair in usual:
        if source in (None, pair[0]) and target in (None, pair[1]):
            return pair
    raise ValueError(f"found the columns {found}, expected source_column and target_column to name two")


def _placed_columns(table: Any, weighted: bool) -> Columns:
    if isinstance(table, np.ndarray):
        parts = _columns_of_array(table)
    elif isinstance(table, tuple) and table and not any(isinstance(part, tuple) for part in table):
        parts = list(table)
    else:
        parts = _columns_of_rows(table)
    if len(parts) not in (2, 3) or (weighted and len(parts) == 2):
        expected = "sources, targets and weights" if weighted else "sources, targets and perhaps weights"
        raise ValueError(f"found {len(parts)} columns, expected {expected}")
    columns = Columns(_column(parts[0]), _column(parts[1]), parts[2] if weighted else None)
    if len(parts) == 3 and not weighted:
        columns.notes.append("the third column is ignored; weighted=True uses it")
    return columns


def _columns_of_array(array: NDArray[Any]) -> list[Any]:
    if array.ndim == 2 and array.shape[0] == array.shape[1] and array.dtype.kind in "biuf":
        raise ValueError(f"found an array of shape {array.shape}, {_MATRIX_OR_LINKS}")
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise ValueError(f"found an array of shape {array.shape}, expected a row for each link")
    return list((array if isinstance(array, np.ma.MaskedArray) else np.asarray(array)).T)


def _columns_of_rows(rows: Any) -> list[Any]:
    if hasattr(rows, "is_multigraph"):
        raise TypeError('found a NetworkX graph, which networkx.pagerank(graph, backend="pagerankmpi") ranks')
    if not isinstance(rows, Iterable):
        raise TypeError(f"found {type(rows).__name__}, expected a path, a sparse matrix or a table of links")
    rows = list(rows)
    for number, row in enumerate(rows, 1):
        if isinstance(row, (str, bytes)) or not hasattr(row, "__len__") or len(row) != len(rows[0]):
            raise ValueError(f"link {number}: found {row!r}, expected a source, a target and in all or none a weight")
    return list(zip(*rows)) or [(), ()]


def _column(values: Any) -> NDArray[Any]:
    if isinstance(values, (str, bytes)) or not isinstance(values, Iterable):
        raise TypeError(f"found {values!r}, expected a column of pages")
    if isinstance(values, np.ma.MaskedArray) and values.mask.any():
        raise ValueError("found a masked value, expected a page")
    column = np.asarray(values) if hasattr(values, "__array__") else objects(values)
    return _as_integers(column)


def _as_integers(column: NDArray[Any]) -> NDArray[Any]:
    """Whole numbers become int64 whatever held them, so that 7 and 7.0 are one page. Other columns stay as they are."""
    kind = column.dtype.kind
    if kind == "f" and (np.abs(column) <= 2.0**53).all() and (column == np.floor(column)).all():
        return column.astype(np.int64)
    if kind == "i" or (kind == "u" and column.max(initial=0) < 2**63):
        return column.astype(np.int64, copy=False)
    if kind == "O" and all(isinstance(page, (int, np.integer)) and -2**63 <= page < 2**63 for page in column):
        return column.astype(np.int64)
    return column


def _numbered(columns: list[NDArray[Any]]) -> tuple[NDArray[Any], NDArray[np.int32]]:
    """The pages, and the number of each entry of the columns in turn."""
    if all(column.dtype == np.int64 for column in columns):
        pages, numbers = _in_rising_order(np.concatenate(columns))
    else:
        pages, numbers = _in_order_met(np.concatenate([column.astype(object) for column in columns]))
    if len(pages) > MOST_PAGES:
        raise ValueError(f"found {len(pages):,} pages, expected at most {MOST_PAGES:,}")
    return pages, numbers.astype(np.int32, copy=False)


def _in_rising_order(ids: NDArray[np.int64]) -> tuple[NDArray[Any], NDArray[Any]]:
    if len(ids) == 0 or ids.min() < 0 or ids.max() > min(2 * len(ids), MOST_PAGES):
        pages, numbers = np.unique(ids, return_inverse=True)
        return pages, numbers
    # Numbers that lie close together need no sort.
    used = np.zeros(int(ids.max()) + 1, bool)
    used[ids] = True
    return np.flatnonzero(used), (np.cumsum(used, dtype=np.int32) - 1)[ids]


def _in_order_met(names: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    # pandas.factorize is not used, as it ends a text at its first NUL and so would merge pages.
    pages = dict.fromkeys(names)
    number_of = dict(zip(pages, range(len(pages))))
    return objects(pages), np.fromiter(map(number_of.__getitem__, names), np.int64, len(names))


def _refuse_missing(pages: NDArray[Any]) -> None:
    if pages.dtype != object:
        return
    not_available = getattr(sys.modules.get("pandas"), "NA", None)
    for page in pages:
        if page is None or page is not_available or page != page:
            raise ValueError(f"found the missing value {page!r}, expected a page")
