"""The benchmark's graphs, and the reference scores that every result is measured against."""
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
from children import PAGERANK, ROOT, run

WORK = ROOT / "artifacts" / "bench"
DATA = Path(os.environ.get("PAGERANK_DATA", ROOT.parent / "shared" / "data"))
GENERATED_PAGES = {"random": 1_000_000, "web": 4_620_000}

Array = Any


@dataclass(frozen=True)
class Graph:
    name: str
    path: Path

    @property
    def size(self) -> tuple[int, int]:
        pages, links = np.fromfile(self.path, np.int64, 2, offset=16)
        return int(pages), int(links)

    def rows(self) -> tuple[Array, Array]:
        """The offsets and sources of the .prg file."""
        pages, links = self.size
        return np.fromfile(self.path, np.int64, pages + 1, offset=64), np.fromfile(self.path, np.int32, links, offset=72 + 8 * pages)

    def transposed(self) -> tuple[Any, Array]:
        """The transpose of P, and the dangling pages."""
        offsets, sources = self.rows()
        degrees = np.bincount(sources, minlength=len(offsets) - 1)
        matrix = scipy.sparse.csr_matrix((1 / degrees[sources], sources, offsets.astype(np.int32)), shape=(len(degrees),) * 2)
        return matrix, np.flatnonzero(degrees == 0)

    def reference(self, alpha: float) -> Array:
        """Scores within 5e-12 of the truth, by SciPy's own residual. Ours only serve as its starting vector."""
        cache = self.path.with_suffix(f".{alpha}.npy")
        if not cache.exists():
            start = WORK / "start.tsv"
            run([PAGERANK, "rank", str(self.path), "--alpha", str(alpha), "--tol", "2e-12", "--output", str(start)])
            x = read_scores(start)
            matrix, dangling = self.transposed()
            for _ in range(5000):
                x, previous = power_step(matrix, dangling, alpha, x), x
                if np.abs(x - previous).sum() / (1 - alpha) < 5e-12:
                    break
            else:
                raise RuntimeError(f"SciPy cannot confirm a reference for {self.name}")
            np.save(cache, x)
        return np.load(cache)

    def error(self, alpha: float, scores: Array) -> float:
        return float(np.abs(scores - self.reference(alpha)).sum())


def power_step(matrix: Any, dangling: Array, alpha: float, x: Array) -> Array:
    y = matrix @ x
    y *= alpha
    y += (alpha * x[dangling].sum() + 1 - alpha) / len(x)
    return y


def read_scores(path: Path) -> Array:
    """A score file whose pages are 0 to n - 1, in page order."""
    table = np.loadtxt(path, skiprows=1)
    scores = np.zeros(len(table))
    scores[table[:, 0].astype(np.int64)] = table[:, 1]
    return scores


def available_graphs(names: list[str], scale: float) -> list[Graph]:
    WORK.mkdir(parents=True, exist_ok=True)
    graphs = []
    for name in names:
        if name in GENERATED_PAGES:
            pages = int(GENERATED_PAGES[name] * scale)
            path, making = WORK / f"{name}-{pages}.prg", ["generate", name, "--pages", str(pages), "--output"]
        elif (text := DATA / "graphs" / f"{name}.edges.gz").exists():
            path, making = WORK / f"{name}.prg", ["convert", str(text)]
        else:
            print(f"skipped {name}: there is no {text}")
            continue
        if not path.exists():
            run([PAGERANK, *making, str(path)])
        graphs.append(Graph(name, path))
    return graphs
