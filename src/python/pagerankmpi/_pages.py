"""The way from a page's name to its place among the scores."""
from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray


class PageIndex:
    """Consecutive numbers, such as a matrix's, need no dictionary. Other names get one when it is first needed."""

    def __init__(self, pages: NDArray[Any]) -> None:
        self._pages = pages

    def row_of(self, page: Hashable) -> int | None:
        if self._first is None or not isinstance(page, (int, np.integer)):
            return self._rows.get(page)
        row = int(page) - self._first
        return row if 0 <= row < len(self._pages) else None

    @cached_property
    def _first(self) -> int | None:
        pages = self._pages
        are_consecutive = pages.dtype == np.int64 and (np.diff(pages) == 1).all()
        return int(pages[0]) if are_consecutive else None

    @cached_property
    def _rows(self) -> dict[Any, int]:
        return dict(zip(self._pages.tolist(), range(len(self._pages))))
