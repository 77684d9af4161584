"""The rankings of a graph that is wanted only once."""
import contextlib
from typing import Any

from ._graph import Graph, PageWeights
from ._results import HubsAndAuthorities, Ranking


def pagerank(
    graph: object,
    alpha: float = 0.85,
    *,
    tol: float = 1e-10,
    personalization: PageWeights | None = None,
    dangling: PageWeights | None = None,
    start: PageWeights | None = None,
    method: str = "auto",
    max_iter: int | None = None,
    **reading: Any,
) -> Ranking:
    """Ranks a path, a SciPy sparse matrix (row = source), a table of links or a Graph.

    The named arguments are those of Graph.pagerank. The rest, such as weighted=True, are those of Graph.
    """
    with _opened(graph, reading) as opened:
        return opened.pagerank(
            alpha,
            tol=tol,
            personalization=personalization,
            dangling=dangling,
            start=start,
            method=method,
            max_iter=max_iter,
        )


def hits(graph: object, *, tol: float = 1e-10, max_iter: int | None = None, **reading: Any) -> HubsAndAuthorities:
    """The hubs and authorities of whatever pagerank takes."""
    with _opened(graph, reading) as opened:
        return opened.hits(tol=tol, max_iter=max_iter)


def _opened(graph: object, reading: dict[str, Any]) -> contextlib.AbstractContextManager[Graph]:
    if not isinstance(graph, Graph):
        made = Graph(graph, **reading)
        made._is_given_away = True
        return made
    if reading:
        raise TypeError(f"{', '.join(reading)}: no such option for a Graph that is already made")
    return contextlib.nullcontext(graph)
