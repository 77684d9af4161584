"""Small random graphs, and their scores by dense linear algebra."""
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def adjacency(seed: int, pages: int = 40) -> Array:
    """It has dangling pages and self-links, and every page has a link in."""
    random = np.random.default_rng(seed)
    matrix = (random.random((pages, pages)) < 0.1).astype(float)
    matrix[0] = 1
    matrix[1::5] = 0
    return np.asarray(matrix * random.uniform(0.5, 5, matrix.shape))


def pagerank(matrix: Array, alpha: float = 0.85, teleport: Array | None = None, dangling: Array | None = None) -> Array:
    pages = len(matrix)
    v = np.ones(pages) / pages if teleport is None else teleport / teleport.sum()
    u = v if dangling is None else dangling / dangling.sum()
    stochastic = np.array([row / row.sum() if row.any() else u for row in matrix])
    return np.linalg.solve(np.eye(pages) - alpha * stochastic.T, (1 - alpha) * v)


def hits(matrix: Array) -> tuple[Array, Array]:
    hubs, _, authorities = np.linalg.svd(matrix)
    return hubs[:, 0] / hubs[:, 0].sum(), authorities[0] / authorities[0].sum()


def assert_proven(ranking: Any, truth: Array) -> None:
    assert ranking.converged
    assert np.abs(ranking.scores - truth).sum() <= ranking.error_bound + 1e-14
    assert ranking.error_bound <= 1e-10
