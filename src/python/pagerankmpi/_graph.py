"""The graph that is read once and ranked many times."""
import os
import warnings
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NoReturn, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _files, _matrices, _native, _tables
from ._pages import PageIndex
from ._results import ConvergenceWarning, HubsAndAuthorities, Ranking

#: A mapping or a pandas Series from pages to weights, or a NumPy array with a weight for every page.
PageWeights: TypeAlias = Mapping[Any, float] | NDArray[Any] | Ranking


class Graph:
    """A graph in the library's own memory, which any number of threads may rank at once.

    Args:
        links: One of these.
            The path of a graph file, in any format that the command line reads.
            A SciPy sparse matrix, whose entry (i, j) is the weight of the link from i to j.
            A data frame, an array or a list with a row for each link: source, target and perhaps weight.
            A tuple of columns: (sources, targets) or (sources, targets, weights).
        weighted: Whether to use the weights. By default a matrix's are used, and a file's or a table's are not.
        undirected: Whether each link counts both ways.
        transpose: Whether to reverse the links.
        count_duplicates: Whether a repeated link counts each time. Weights add up in either case.
        drop_self_loops: Whether to leave out the links from a page to itself.
        source_column, target_column, weight_column: The columns, where their names do not tell.
        pages: For a table, further pages, such as those that no link names.
        threads: The threads that work on it. By default, one for each core.
        file_options: For a file: format, vertices, where, header, separator, comments, encoding, sheet, variable,
            index_base and as_typed, which mean what they do on the command line.

    Raises:
        ValueError: The graph or an option is not valid.
        OSError: The file cannot be opened.
    """

    _handle: _native.Handle | None

    # A graph that is ranked only once may hand its links to that solve, and so hold them only once.
    _is_given_away = False

    def __init__(
        self,
        links: object,
        *,
        weighted: bool | None = None,
        undirected: bool = False,
        transpose: bool = False,
        count_duplicates: bool = False,
        drop_self_loops: bool = False,
        source_column: Hashable = None,
        target_column: Hashable = None,
        weight_column: Hashable = None,
        pages: Iterable[Hashable] | None = None,
        threads: int | None = None,
        **file_options: Any,
    ) -> None:
        chosen = {"source_column": source_column, "target_column": target_column, "weight_column": weight_column}
        columns: dict[str, Hashable] = {option: name for option, name in chosen.items() if name is not None}
        options = {
            "undirected": bool(undirected),
            "transpose": bool(transpose),
            "count_duplicates": bool(count_duplicates),
            "drop_self_loops": bool(drop_self_loops),
            "threads": threads,
        }
        if weighted is not None:
            weighted = bool(weighted)
        if weighted is False and weight_column is not None:
            raise ValueError("found weight_column with weighted=False, expected only one of them")

        if isinstance(links, (str, bytes, os.PathLike)):
            _refuse({} if pages is None else {"pages": pages}, "a file, which takes vertices")
            options |= {"weighted": bool(weighted) or weight_column is not None}
            self._adopt(*_files.from_file(links, columns, options, file_options))
        elif _matrices.is_sparse(links):
            _refuse(columns | file_options | ({} if pages is None else {"pages": pages}), "a matrix")
            reply = _matrices.from_matrix(links, weighted, options)
            self._adopt(reply, np.arange(reply["pages"]))
        else:
            _refuse(file_options, "a table")
            self._adopt(*_tables.from_table(links, bool(weighted), columns, () if pages is None else pages, options))

    @property
    def pages(self) -> NDArray[Any]:
        """What the input calls the pages, in the order of their scores: int64 for whole numbers, or else objects."""
        return self._pages

    @property
    def link_count(self) -> int:
        """The links, after repeated ones were merged."""
        return self._link_count

    @property
    def notes(self) -> tuple[str, ...]:
        """What the reader remarked."""
        return self._notes

    def pagerank(
        self,
        alpha: float = 0.85,
        *,
        tol: float = 1e-10,
        personalization: PageWeights | None = None,
        dangling: PageWeights | None = None,
        start: PageWeights | None = None,
        method: str = "auto",
        max_iter: int | None = None,
    ) -> Ranking:
        """Ranks the pages, and warns with ConvergenceWarning if the tolerance is not met.

        Args:
            alpha: The damping factor, from 0 to 1.
            tol: The limit on the proven L1 error of all the scores together, whatever the number of pages.
            personalization: The pages to teleport to, with weights that need not sum to 1. By default all alike.
            dangling: Where the pages with no links out lead. By default, as the personalization says.
            start: Earlier scores to start from.
            method: A method by its name on the command line. "auto" is the fastest.
            max_iter: Where to stop short of the tolerance.
        """
        ranking = self._pagerank(
            {"alpha": alpha, "tol": tol, "method": method, "max_iter": max_iter},
            self._vector(personalization, "personalization"),
            self._vector(dangling, "dangling"),
            self._vector(start, "start"),
        )
        if not ranking.converged:
            _warn_short_of(tol, ranking.iterations)
        return ranking

    def hits(self, *, tol: float = 1e-10, max_iter: int | None = None) -> HubsAndAuthorities:
        """Kleinberg's hubs and authorities. `tol` limits their estimated L1 error."""
        result = self._hits(tol, max_iter, start=None)
        if not result.converged:
            _warn_short_of(tol, result.iterations)
        return result

    def close(self) -> None:
        """Frees the graph's memory, once the calls that are running have ended. Results stay valid."""
        self._handle = None

    def __enter__(self) -> "Graph":
        return self

    def __exit__(self, *fault: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Graph lives in native memory, so it cannot be pickled or copied")

    def __repr__(self) -> str:
        return f"<pagerankmpi.Graph of {len(self._pages):,} pages and {self._link_count:,} links>"

    @classmethod
    def _of(cls, reply: _native.Reply) -> "Graph":
        graph = cls.__new__(cls)
        graph._adopt(reply, np.arange(reply["pages"]))
        return graph

    def _adopt(self, reply: _native.Reply, pages: NDArray[Any]) -> None:
        self._handle = reply["graph"]
        self._link_count: int = reply["links"]
        self._notes: tuple[str, ...] = tuple(reply["notes"])
        self._pages = pages
        self._index = PageIndex(pages)
        # Every result shares this array.
        pages.flags.writeable = False

    def _call(self, function: str, options: dict[str, Any], *arrays: NDArray[Any] | None) -> _native.Reply:
        handle = self._handle
        if handle is None:
            raise ValueError("the graph is closed")
        return _native.call(function, options, *arrays, graph=handle)

    def _pagerank(self, options: dict[str, Any], *vectors: NDArray[np.float64] | None) -> Ranking:
        scores = np.empty(len(self._pages))
        reply = self._call("rank", options | {"give_away": self._is_given_away}, scores, *vectors)
        return Ranking(
            pages=self._pages,
            scores=scores,
            error_bound=None if reply["error_bound"] is None else float(reply["error_bound"]),
            converged=reply["converged"],
            iterations=reply["iterations"],
            certified_top=reply["certified_top"],
            notes=(*self._notes, *reply["notes"]),
        )

    def _hits(self, tol: float, max_iter: int | None, start: NDArray[np.float64] | None) -> HubsAndAuthorities:
        hubs, authorities = np.empty(len(self._pages)), np.empty(len(self._pages))
        reply = self._call("hits", {"tol": tol, "max_iter": max_iter}, hubs, authorities, start)
        return HubsAndAuthorities(self._pages, hubs, authorities, reply["converged"], reply["iterations"], self._notes)

    def _vector(self, weights: Any, option: str) -> NDArray[np.float64] | None:
        """A weight for each page. Only a start may name pages that the graph lacks, as an older graph's scores do."""
        if weights is None:
            return None
        if isinstance(weights, Ranking):
            weights = weights.scores if np.array_equal(weights.pages, self._pages) else weights.to_dict()
        if isinstance(weights, np.ndarray):
            if weights.shape != self._pages.shape:
                raise ValueError(f"{option}: found the shape {weights.shape}, expected {self._pages.shape}")
            return _matrices.as_shares(weights, option)
        if not hasattr(weights, "items"):
            raise TypeError(f"{option}: found {type(weights).__name__}, expected {{page: weight}} or a NumPy array")

        vector = np.zeros(len(self._pages))
        for page, weight in weights.items():
            if not 0 <= weight < np.inf:
                raise ValueError(f"{option}, page {page!r}: found {weight}, expected a finite weight of 0 or more")
            if (row := self._index.row_of(page)) is not None:
                vector[row] += float(weight)
            elif option != "start":
                raise ValueError(f"{option}: found {page!r}, expected a page of the graph, such as {self._example!r}")
        return _matrices.as_shares(vector, option)

    @property
    def _example(self) -> object:
        return self._pages[:1].tolist()[0]


def _refuse(options: Mapping[str, object], kind: str) -> None:
    if options:
        raise TypeError(f"{', '.join(options)}: no such option for {kind}")


def _warn_short_of(tol: float, iterations: int) -> None:
    warnings.warn(f"tol={tol} was not met in {iterations} iterations", ConvergenceWarning, stacklevel=3)
