"""The NetworkX back end. NetworkX finds these functions by their names."""
from collections.abc import Hashable, Mapping
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from . import _matrices
from ._graph import Graph

Scores = dict[Any, float]

# Below this, double precision may prove no more.
_LEAST_TOLERANCE = 1e-13
_MOST_ITERATIONS = 2**31 - 1


class Converted:
    """A NetworkX graph with its native forms, one for each choice of weights. NetworkX keeps it with the graph."""

    __networkx_backend__ = "pagerankmpi"

    def __init__(self, original: Any) -> None:
        self.original = original
        self.nodes = list(original)
        self._graphs: dict[Hashable, Graph] = {}

    def __getstate__(self) -> dict[str, Any]:
        """Whoever pickles or copies the original takes this along."""
        return self.__dict__ | {"_graphs": {}}

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    def native(self, weight: Hashable) -> Graph:
        if weight not in self._graphs:
            self._graphs[weight] = Graph._of(_matrices.from_rows(*self.rows(weight), {}))
        return self._graphs[weight]

    def rows(self, weight: Hashable) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.float64]]:
        """The adjacency matrix as CSR. An undirected graph lists an edge at both ends, and a self-loop once."""
        number_of = dict(zip(self.nodes, range(len(self.nodes))))
        neighbours_of = dict(self.original.adjacency())
        rows = [neighbours_of[node] for node in self.nodes]
        offsets = np.cumsum([0, *map(len, rows)], dtype=np.int64)
        targets = np.fromiter(map(number_of.__getitem__, chain.from_iterable(rows)), np.int32)
        edges = chain.from_iterable(row.values() for row in rows)
        if self.is_multigraph():
            values = (sum(_weight_of(edge, weight) for edge in parallel.values()) for parallel in edges)
        else:
            values = (_weight_of(edge, weight) for edge in edges)
        weights = np.fromiter(values, np.float64)
        return offsets, targets, _supported(weights)

    def vector(self, values: Mapping[Any, float] | None) -> NDArray[np.float64] | None:
        if values is None:
            return None
        vector = np.array([values.get(node, 0) for node in self.nodes], np.float64)
        if vector.sum() == 0:
            raise ZeroDivisionError("the weights of the nodes sum to 0")
        return _matrices.as_shares(_supported(vector), "the weights of the nodes")

    def by_node(self, scores: NDArray[np.float64]) -> Scores:
        return dict(zip(self.nodes, scores.tolist()))


def convert_from_nx(graph: Any, *details: object, **named_details: object) -> Converted:
    return Converted(graph)


def convert_to_nx(value: object, *, name: str | None = None) -> object:
    return value.original if isinstance(value, Converted) else value


def pagerank(
    G: Converted,
    alpha: float = 0.85,
    personalization: Mapping[Any, float] | None = None,
    max_iter: int = 100,
    tol: float = 1e-6,
    nstart: Mapping[Any, float] | None = None,
    weight: Hashable = "weight",
    dangling: Mapping[Any, float] | None = None,
) -> Scores:
    """Aims at an L1 error of `tol`, where NetworkX stops at a step of len(G) * tol."""
    if not G.nodes:
        return {}
    vectors = [G.vector(values) for values in (personalization, dangling, nstart)]
    if max_iter <= 0:
        raise nx.PowerIterationFailedConvergence(max_iter)
    # Without damping the answer may depend on the start and on the method, so both are NetworkX's.
    damped = alpha < 1
    aim = max(tol if damped else len(G.nodes) * tol, _LEAST_TOLERANCE)
    options = {"alpha": alpha, "tol": aim, "method": "auto" if damped else "power"}
    ranking = G.native(weight)._pagerank(options | {"max_iter": min(max_iter, _MOST_ITERATIONS)}, *vectors)

    # Short of the aim, it fails only where NetworkX's own rule would.
    step = np.inf if ranking.error_bound is None else ranking.error_bound * (1 - alpha)
    if not ranking.converged and step >= len(G.nodes) * aim:
        raise nx.PowerIterationFailedConvergence(max_iter)
    return G.by_node(ranking.scores)


def hits(
    G: Converted,
    max_iter: int = 100,
    tol: float = 1e-8,
    nstart: Mapping[Any, float] | None = None,
    normalized: bool = True,
    *,
    method: str = "svd",
) -> tuple[Scores, Scores]:
    """NetworkX passes a method from 3.7 on, and before that had only "svd". We always use the power iteration."""
    if method not in ("power_iteration", "svd"):
        raise ValueError(f"method not supported: {method}")
    if not G.nodes:
        return {}, {}
    if method == "svd":
        # An iteration of ARPACK is some 10 Lanczos steps, and k of those do the work of k * k of ours.
        start, steps = None, (10 * max_iter) ** 2
    else:
        # Our rule limits the error and NetworkX's only the last step, so ours may be met later.
        start, steps = _hubs_from(G, nstart), 2 * max_iter
    if max_iter <= 0:
        raise nx.PowerIterationFailedConvergence(max_iter)
    result = G.native("weight")._hits(max(tol, _LEAST_TOLERANCE), min(steps, _MOST_ITERATIONS), start)
    if not result.converged:
        raise nx.PowerIterationFailedConvergence(max_iter)

    hubs, authorities = result.hubs, result.authorities
    if not normalized and method == "svd":
        _, targets, weights = G.rows("weight")
        authorities = authorities / np.linalg.norm(authorities)
        hubs = hubs * (weights @ authorities[targets])
    elif not normalized:
        hubs, authorities = hubs / hubs.max(), authorities / authorities.max()
    return G.by_node(hubs), G.by_node(authorities)


def _hubs_from(G: Converted, nstart: Mapping[Any, float] | None) -> NDArray[np.float64] | None:
    if nstart is None:
        return None
    if missing := set(G.nodes) - nstart.keys():
        raise nx.NetworkXError(f"nstart must have a value for every node; missing: {missing}")
    try:
        return G.vector(nstart)
    except ZeroDivisionError:
        raise nx.NetworkXError("nstart values must not sum to zero") from None


def _supported(weights: NDArray[np.float64]) -> NDArray[np.float64]:
    if not ((weights >= 0) & (weights < np.inf)).all():
        raise NotImplementedError("pagerankmpi takes only finite weights of 0 or more")
    return weights


def _weight_of(edge: Mapping[Hashable, Any], weight: Hashable) -> Any:
    return 1 if weight is None else edge.get(weight, 1)
