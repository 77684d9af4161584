"""What the rankings return."""
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._pages import PageIndex


class ConvergenceWarning(RuntimeWarning):
    """The tolerance was not met. The scores come with the wider bound that was reached."""


@dataclass(frozen=True, eq=False)
class Ranking:
    """PageRank scores that sum to 1, and what is proven of them.

    Attributes:
        pages: What the input calls the pages. For a matrix, page i is row i.
        scores: The score of each of `pages`.
        error_bound: The proven limit on the sum of all the scores' errors, rounding included. None where alpha is 1.
        converged: Whether the tolerance was met.
        iterations: The iterations that the method took.
        certified_top: How many of the best pages are proven to be in their true order.
        notes: What the reader and the solver remarked, such as how many repeated links were merged.
    """

    pages: NDArray[Any]
    scores: NDArray[np.float64]
    error_bound: float | None
    converged: bool
    iterations: int
    certified_top: int
    notes: tuple[str, ...]

    # Without this, Python would iterate by asking for the pages 0, 1, 2 and so on.
    __iter__ = None

    def __getitem__(self, page: Hashable) -> float:
        """The score of a page, by its name."""
        row = self._index.row_of(page)
        if row is None:
            raise KeyError(page)
        return float(self.scores[row])

    def __contains__(self, page: Hashable) -> bool:
        return self._index.row_of(page) is not None

    def top(self, count: int = 10) -> list[tuple[Any, float]]:
        """The best pages with their scores, best first. Equal scores stay in the order of `pages`."""
        if count < 0:
            raise ValueError(f"count: found {count}, expected 0 or more")
        rows = np.arange(len(self.scores))
        if 0 < count < len(rows):
            rows = np.flatnonzero(self.scores >= np.partition(self.scores, -count)[-count])
        best = rows[np.argsort(-self.scores[rows], kind="stable")[:count]]
        return list(zip(self.pages[best].tolist(), self.scores[best].tolist()))

    def to_dict(self) -> dict[Any, float]:
        """Each page's score."""
        return dict(zip(self.pages.tolist(), self.scores.tolist()))

    @cached_property
    def _index(self) -> PageIndex:
        return PageIndex(self.pages)


@dataclass(frozen=True, eq=False)
class HubsAndAuthorities:
    """The two scores of HITS, each summing to 1. No bound on their error is proven, so `converged` is an estimate."""

    pages: NDArray[Any]
    hubs: NDArray[np.float64]
    authorities: NDArray[np.float64]
    converged: bool
    iterations: int
    notes: tuple[str, ...]
