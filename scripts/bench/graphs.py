"""The benchmark's graphs, and the reference scores that every result is measured against."""
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import kinds
import numpy as np
import scipy.sparse
from children import PAGERANK, ROOT, run

WORK = ROOT / "artifacts" / "bench"
DATA = Path(os.environ.get("PAGERANK_DATA", ROOT.parent / "shared" / "data"))
GENERATED_PAGES = {"random": 1_000_000, "web": 4_620_000, "sites": 300_000}
REAL_GRAPHS = {"pgp": "pgp-strong-2009", "enron": "email-enron", "cnr": "cnr-2000", "cnr-2000": "cnr-2000"}

# Without the real crawl, a generated one stands in for it.
CRAWL = "cnr" if (DATA / "graphs" / "cnr-2000.edges.gz").exists() else "sites"
GROUPS = {"small": f"pgp,enron,{CRAWL},{CRAWL}-shuffled", "large": f"{CRAWL}16,{CRAWL}16-shuffled,kronecker22,uniform22"}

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

    def links(self) -> kinds.Links:
        offsets, sources = self.rows()
        return sources, np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))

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
            start = WORK / "start.npy"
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
    table = np.load(path) if path.suffix == ".npy" else np.loadtxt(path, [("page", "<i8"), ("score", "<f8")], skiprows=1)
    scores = np.zeros(len(table))
    scores[table["page"]] = table["score"]
    return scores


def derived_links(name: str, scale: float) -> kinds.Links:
    """Those of NAME-shuffled, kroneckerSCALE, uniformSCALE, or NAME with a number of copies after it."""
    if name.endswith("-shuffled"):
        return kinds.shuffled(graph_named(name.removesuffix("-shuffled"), scale).links())
    if (match := re.fullmatch(r"([a-z]+)(\d+)", name)) is None:
        raise FileNotFoundError(f"there is no graph called {name}")
    if match[1] in ("kronecker", "uniform"):
        return (kinds.kronecker if match[1] == "kronecker" else kinds.uniform)(int(match[2]))
    return kinds.copies(graph_named(match[1], scale).links(), int(match[2]))


def graph_named(name: str, scale: float) -> Graph:
    """Makes its file the first time. A .prg file of the user's is linked to, so that nothing is written beside it."""
    if name.endswith(".prg"):
        given = Path(name).resolve(strict=True)
        path = WORK / f"{given.stem}-given-{given.stat().st_size}.prg"
        path.unlink(missing_ok=True)
        path.symlink_to(given)
        return Graph(given.stem, path)
    pages = int(GENERATED_PAGES.get(name, 0) * scale)
    graph = Graph(name, WORK / (f"{name}-{pages}.prg" if pages else f"{name}.prg"))
    if graph.path.exists():
        return graph
    if pages:
        run([PAGERANK, "generate", "random" if name == "random" else "web", "--pages", str(pages), "--output", str(graph.path)])
    elif name in REAL_GRAPHS:
        text = (DATA / "graphs" / f"{REAL_GRAPHS[name]}.edges.gz").resolve(strict=True)
        run([PAGERANK, "convert", str(text), str(graph.path)])
    else:
        matrix = WORK / "made.npz"
        kinds.save(derived_links(name, scale), matrix)
        run([PAGERANK, "convert", str(matrix), str(graph.path)])
        matrix.unlink()
    return graph


def available_graphs(names: list[str], scale: float) -> list[Graph]:
    WORK.mkdir(parents=True, exist_ok=True)
    graphs = []
    for name in ",".join(GROUPS.get(name, name) for name in names).split(","):
        try:
            graphs.append(graph_named(name, scale))
        except FileNotFoundError as absence:
            print(f"skipped {name}: {absence}")
    return graphs
