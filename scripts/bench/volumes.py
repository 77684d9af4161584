"""Our partitioners' volume beside that of METIS and KaHIP. SciPy counts it for all of them, from the parts alone."""
import shutil
from pathlib import Path

import numpy as np
import scipy.sparse
from children import PAGERANK, Failed, run
from graphs import WORK, Array, Graph
from suites import Bench

PARTS = 25
OURS = {"hypergraph": "hypergraph", "clusters": "clusters", "METIS": "graph"}
KAHIP_MODES = ("fsocial", "esocial")


def quality(graph: Graph, parts: Array) -> tuple[int, float]:
    """The bytes a step, and the heaviest part's links over the mean."""
    sources, targets = graph.links()
    cut = parts[sources] != parts[targets]
    loads = np.bincount(parts[targets], minlength=PARTS)
    return 8 * len(np.unique(sources[cut].astype(np.int64) * PARTS + parts[targets[cut]])), float(loads.max() / loads.mean())


def our_parts(graph: Graph, kind: str) -> Array:
    path = WORK / "saved.parts"
    run([PAGERANK, "partition", str(graph.path), "--parts", str(PARTS), "--partition", kind, "--output", str(path)])
    return np.loadtxt(path, np.int64)[:, 1]


def metis_file(graph: Graph) -> Path:
    """The model that --partition graph gives METIS: P + its transpose, with each page weighing its links in."""
    sources, targets = graph.links()
    pages, apart = graph.size[0], sources != targets
    matrix = scipy.sparse.csr_matrix((np.ones(apart.sum(), np.int64), (sources[apart], targets[apart])), shape=(pages, pages))
    matrix = (matrix + matrix.T).tocsr()
    pairs = np.column_stack((matrix.indices + 1, matrix.data)).ravel()
    path = WORK / f"{graph.name}.metis"
    with path.open("w") as file:
        file.write(f"{pages} {matrix.nnz // 2} 11\n")
        for page, weight in enumerate(np.maximum(1, np.bincount(targets, minlength=pages))):
            print(weight, *pairs[2 * matrix.indptr[page]:2 * matrix.indptr[page + 1]].tolist(), file=file)
    return path


def kahip_parts(model: Path, mode: str) -> Array:
    path = WORK / "kahip.parts"
    path.unlink(missing_ok=True)
    run(["kaffpa", str(model), f"--k={PARTS}", "--imbalance=4.5", f"--preconfiguration={mode}", f"--output_filename={path}"])
    if not path.exists():
        raise Failed(f"kaffpa wrote no partition with --preconfiguration={mode}")
    return np.loadtxt(path, np.int64)


def compare(bench: Bench) -> None:
    modes = KAHIP_MODES if shutil.which("kaffpa") else ()
    if not modes:
        bench.report.say("\nskipped KaHIP: there is no kaffpa on the path")
    names = [*OURS, *(f"KaHIP {mode}" for mode in modes)]
    bench.report.table(f"Bytes a step in {PARTS} parts, and link imbalance", "Graph", *names)
    for graph in bench.graphs:
        try:
            results = [quality(graph, our_parts(graph, kind)) for kind in OURS.values()]
            model = metis_file(graph) if modes else Path()
            results += [quality(graph, kahip_parts(model, mode)) for mode in modes]
        except Failed as failure:
            bench.report.row(graph.name, str(failure))
            continue
        bench.report.row(graph.name, *(f"{volume:,} ({imbalance:.2f})" for volume, imbalance in results))
        best_peer = min(volume for volume, _ in results[2:])
        bench.report.target(f"hypergraph's volume over the best peer's, {graph.name}", results[0][0] / best_peer, 1, at_most=True)
