"""The peers, each run as a child: peers.py JOB GRAPH ARGUMENT... Prints seconds, and saves scores where it has any.

Loading is never timed, except by the jobs that are about reading. The Power methods stop by our own rule for
an L1 error of PEER_TOLERANCE; PRPACK has no setting. A solve that takes over PEER_LIMIT seconds ends the process.
"""
import os
import signal
import sys
import time
from pathlib import Path
from typing import Any, Callable

TOLERANCE = float(os.environ.get("PEER_TOLERANCE", 1e-10))
LIMIT = float(os.environ.get("PEER_LIMIT", 0))
Solver = Callable[[int], Any]


def residual_target(alpha: float) -> float:
    return TOLERANCE * (1 - alpha) / alpha


def scipy_power(graph: Any, alpha: float) -> Solver:
    import numpy as np
    from graphs import power_step
    matrix, dangling = graph.transposed()

    def solve(steps: int) -> Any:
        x = np.full(matrix.shape[0], 1 / matrix.shape[0])
        for _ in range(steps or 100_000):
            y = power_step(matrix, dangling, alpha, x)
            x -= y
            residual, x = np.abs(x, out=x).sum(), y
            if not steps and residual <= residual_target(alpha):
                break
        return x
    return solve


def _petsc_matrix(matrix: Any) -> Any:
    """Distributes a SciPy matrix in row blocks of equal links."""
    import numpy as np
    from petsc4py import PETSc
    world = PETSc.COMM_WORLD
    cuts = [*np.searchsorted(matrix.indptr, np.arange(world.size) * matrix.nnz // world.size), matrix.shape[0]]
    block = matrix[cuts[world.rank]:cuts[world.rank + 1]]
    sizes = (block.shape[0], matrix.shape[0])
    return PETSc.Mat().createAIJ((sizes, sizes), csr=(block.indptr, block.indices, block.data))


def petsc_power(graph: Any, alpha: float) -> Solver:
    matrix, _ = graph.transposed()
    operator = _petsc_matrix(matrix)

    def solve(steps: int) -> Any:
        x, y = operator.createVecs()
        x.set(1 / x.size)
        for _ in range(steps or 100_000):
            operator.mult(x, y)
            y.scale(alpha)
            y.shift((1 - y.sum()) / y.size)
            x.axpy(-1, y)
            residual, x, y = x.norm(0), y, x
            if not steps and residual <= residual_target(alpha):
                break
        return x.array
    return solve


def petsc_krylov(graph: Any, alpha: float) -> Solver:
    """BiCGSTAB, preconditioned on the right by symmetric Gauss-Seidel."""
    import scipy.sparse
    from petsc4py import PETSc
    matrix, _ = graph.transposed()
    system = _petsc_matrix(scipy.sparse.identity(matrix.shape[0], format="csr") - alpha * matrix)

    def solve(_: int) -> Any:
        y, v = system.createVecs()
        v.set(1)
        solver = PETSc.KSP().create()
        solver.setOperators(system)
        solver.setType("bcgs")
        solver.getPC().setType("sor")
        solver.setPCSide(PETSc.PC.Side.RIGHT)
        # PETSc stops on the 2-norm. The factor was found by trial to leave a true error just under the tolerance.
        solver.setTolerances(rtol=100 * residual_target(alpha), atol=0, max_it=5000)
        solver.solve(v, y)
        return y.array / y.sum()
    return solve


def igraph_prpack(graph: Any, alpha: float) -> Solver:
    import igraph
    # Through a file, because the constructor makes a Python object of every link.
    loaded = igraph.Graph.Read_Edgelist(str(graph.path.with_suffix(".edges")))
    loaded.add_vertices(graph.size[0] - loaded.vcount())
    return lambda _: loaded.pagerank(damping=alpha, implementation="prpack")


def graph_tool_power(graph: Any, alpha: float) -> Solver:
    import graph_tool
    import graph_tool.centrality
    import numpy as np
    loaded = graph_tool.Graph()
    loaded.add_vertex(graph.size[0])
    loaded.add_edge_list(np.column_stack(graph.links()))
    return lambda _: graph_tool.centrality.pagerank(loaded, damping=alpha, epsilon=residual_target(alpha)).a.copy()


def networkit_power(graph: Any, alpha: float) -> Solver:
    import networkit
    loaded = networkit.Graph(graph.size[0], directed=True)
    loaded.addEdges(tuple(ends.astype("uint64") for ends in graph.links()))

    def solve(_: int) -> Any:
        sinks = networkit.centrality.SinkHandling.DistributeSinks
        ranking = networkit.centrality.PageRank(loaded, damp=alpha, tol=residual_target(alpha), distributeSinks=sinks)
        ranking.norm = networkit.centrality.Norm.L1_NORM
        return ranking.run().scores()
    return solve


def graphblas_power(graph: Any, alpha: float) -> Solver:
    import native_peers
    return native_peers.graphblas_power(graph, alpha, TOLERANCE)


def baseline(graph: Any, alpha: float) -> Solver:
    import native_peers
    return native_peers.baseline(graph, alpha, TOLERANCE)


SOLVERS = {"SciPy": scipy_power, "PETSc Power": petsc_power, "PETSc BiCGSTAB": petsc_krylov, "igraph": igraph_prpack, "graph-tool": graph_tool_power,
           "NetworKit": networkit_power, "GraphBLAS": graphblas_power, "baseline": baseline}


def igraph_text_to_output(text: str, output: str) -> None:
    import igraph
    scores = igraph.Graph.Read_Edgelist(text).pagerank(implementation="prpack")
    with open(output, "w") as file:
        file.write("page\tscore\n")
        file.writelines(f"{page}\t{scores[page]!r}\n" for page in sorted(range(len(scores)), key=scores.__getitem__, reverse=True))


def igraph_top_ten(text: str) -> None:
    import heapq

    import igraph
    graph = igraph.Graph.Read_Ncol(text)
    for score, name in heapq.nlargest(10, zip(graph.pagerank(implementation="prpack"), graph.vs["name"])):
        print(score, name)


def time_igraph_reader(reader: str, path: str) -> None:
    import igraph
    start = time.perf_counter()
    getattr(igraph.Graph, reader)(path)
    print(time.perf_counter() - start)


def time_solver(name: str, path: Path, alpha: float, steps: int, repeats: int, scores: str) -> None:
    import numpy as np
    from graphs import Graph
    solve = SOLVERS[name](Graph(path.stem, path), alpha)
    times: list[float] = []
    while len(times) < repeats and (steps or sum(times) < 3):
        signal.setitimer(signal.ITIMER_REAL, LIMIT)
        start = time.perf_counter()
        result = solve(steps)
        times.append(time.perf_counter() - start)
        signal.setitimer(signal.ITIMER_REAL, 0)
    if not steps:
        np.save(scores, np.asarray(result))
    # In one piece, so that the lines of several ranks cannot run together.
    sys.stdout.write(f"{min(times)}\n")


if __name__ == "__main__":
    if sys.argv[1] == "text":
        igraph_text_to_output(sys.argv[2], sys.argv[3])
    elif sys.argv[1] == "top":
        igraph_top_ten(sys.argv[2])
    elif sys.argv[1] == "read":
        time_igraph_reader(sys.argv[2], sys.argv[3])
    else:
        time_solver(sys.argv[1], Path(sys.argv[2]), float(sys.argv[3]), int(sys.argv[4]), int(sys.argv[5]), sys.argv[6])
