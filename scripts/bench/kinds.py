"""Makes the kinds of graph that stress a solver in different ways. Links are two arrays, of sources and of targets."""
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

Links = tuple[Any, Any]
LINKS_PER_PAGE = 16
LINKS_BETWEEN_COPIES = 0.01

# Graph500's chances for the four quarters of the matrix, added up.
KRONECKER_QUARTERS = (0.57, 0.76, 0.95)


def pages_of(links: Links) -> int:
    return int(max(links[0].max(), links[1].max())) + 1


def shuffled(links: Links) -> Links:
    """The same graph with its pages numbered at random, as hashed ids leave them."""
    numbers = np.random.default_rng(1).permutation(pages_of(links)).astype(np.int32)
    return numbers[links[0]], numbers[links[1]]


def copies(links: Links, count: int) -> Links:
    """A larger graph of the same kind. A few links go to the same page of any copy."""
    random, pages = np.random.default_rng(2), pages_of(links)
    home = np.repeat(np.arange(count, dtype=np.int32), len(links[0]))
    away = home.copy()
    moved = random.random(len(home), np.float32) < LINKS_BETWEEN_COPIES
    away[moved] = random.integers(count, size=int(moved.sum()))
    return np.tile(links[0], count) + home * pages, np.tile(links[1], count) + away * pages


def kronecker(scale: int) -> Links:
    random, count = np.random.default_rng(3), LINKS_PER_PAGE << scale
    sources, targets = np.zeros(count, np.int32), np.zeros(count, np.int32)
    for _ in range(scale):
        draw = random.random(count, np.float32)
        past_first, past_second, past_third = (draw >= share for share in KRONECKER_QUARTERS)
        sources <<= 1
        sources |= past_second
        targets <<= 1
        targets |= past_first ^ past_second ^ past_third
    return shuffled((sources, targets))


def uniform(scale: int) -> Links:
    sources, targets = np.random.default_rng(4).integers(1 << scale, size=(2, LINKS_PER_PAGE << scale), dtype=np.int32)
    return sources, targets


def save(links: Links, path: Path) -> None:
    """Writes a SciPy matrix, with no link twice and no page that has no links."""
    used = np.zeros(pages_of(links), bool)
    used[links[0]] = used[links[1]] = True
    numbers, pages = np.cumsum(used, dtype=np.int32) - 1, int(used.sum())
    matrix = scipy.sparse.csr_matrix((np.ones(len(links[0]), bool), (numbers[links[0]], numbers[links[1]])), shape=(pages, pages))
    scipy.sparse.save_npz(path, matrix.astype(np.int8), compressed=False)
