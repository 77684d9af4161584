"""One Python package on one matrix, as a child: python_peers.py PEER MATRIX.npz REFERENCE.npy THREADS REPEATS ERROR...

Prints JSON: the seconds to convert the matrix, and for each error the seconds and the true error of the loosest
setting that reaches it. Our own setting is the error itself, and our conversion is inside the timed call.
"""
import json
import math
import sys
import time
from typing import Any, Callable

import numpy as np
import scipy.sparse

ALPHA = 0.85
Solver = Callable[[float], Any]


def ours(matrix: Any, threads: int) -> Solver:
    import pagerankmpi
    return lambda tol: pagerankmpi.pagerank(matrix, ALPHA, tol=tol, threads=threads).scores


def igraph(matrix: Any, threads: int) -> Solver:
    """PRPACK has no setting."""
    import igraph
    graph = igraph.Graph(n=matrix.shape[0], edges=np.column_stack(matrix.nonzero()), directed=True)
    return lambda tol: graph.pagerank(damping=ALPHA)


def networkit(matrix: Any, threads: int) -> Solver:
    import networkit
    networkit.setNumberOfThreads(threads)
    graph = networkit.Graph(matrix.shape[0], directed=True)
    graph.addEdges(tuple(ends.astype(np.uint64) for ends in matrix.nonzero()))

    def solve(tol: float) -> Any:
        # Without the sinks' share, the normalised scores are the same and come sooner.
        ranker = networkit.centrality.PageRank(graph, ALPHA, tol)
        ranker.norm = networkit.centrality.Norm.L1_NORM
        return ranker.run().scores()
    return solve


def scikit_network(matrix: Any, threads: int) -> Solver:
    """Its default solver treats dangling pages in another way. The Ruffini-Horner one solves our problem."""
    from sknetwork.ranking import PageRank
    return lambda tol: PageRank(ALPHA, solver="RH", n_iter=math.ceil(math.log(tol, ALPHA))).fit_predict(matrix)


def rustworkx(matrix: Any, threads: int) -> Solver:
    import rustworkx
    pages = matrix.shape[0]
    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from(range(pages))
    graph.extend_from_edge_list(list(zip(*(ends.tolist() for ends in matrix.nonzero()))))
    return lambda tol: rustworkx.pagerank(graph, ALPHA, tol=tol / pages, max_iter=10_000).values()


PEERS = {"ours": ours, "igraph": igraph, "NetworKit": networkit, "scikit-network": scikit_network, "rustworkx": rustworkx}


def timed(solve: Solver, tol: float, reference: Any) -> tuple[float, float]:
    start = time.perf_counter()
    result = solve(tol)
    seconds = time.perf_counter() - start
    scores = np.fromiter(result, float)
    return seconds, float(np.abs(scores / scores.sum() - reference).sum())


def main(peer: str, matrix_file: str, reference_file: str, threads: str, repeats: str, *errors: str) -> None:
    matrix, reference = scipy.sparse.load_npz(matrix_file), np.load(reference_file)
    PEERS[peer](scipy.sparse.csr_matrix(np.ones((2, 2))), 1)(1e-6)  # Loading the package is not timed.
    start = time.perf_counter()
    solve = PEERS[peer](matrix, int(threads))
    results: dict[str, Any] = {"conversion": time.perf_counter() - start}
    for error in errors:
        for factor in [1.0] if peer in ("ours", "igraph") else [30, 10, 3, 1, 0.3, 0.1, 0.03]:
            runs = [timed(solve, factor * float(error), reference)]
            if runs[0][1] <= float(error):
                runs += [timed(solve, factor * float(error), reference) for _ in range(int(repeats) - 1)]
                results[error] = min(runs)
                break
    print(json.dumps(results))


if __name__ == "__main__":
    main(*sys.argv[1:])
