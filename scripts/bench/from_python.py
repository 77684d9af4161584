"""The Python package beside the others that rank a SciPy matrix."""
import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import scipy.sparse
from children import ROOT, Failed, run
from graphs import WORK, Graph
from python_peers import ALPHA, PEERS
from suites import Bench

ERRORS = ("1e-6", "1e-10")
PACKAGES = "python=3.13 pip numpy scipy python-igraph networkit scikit-network rustworkx"


def interpreter() -> str | None:
    """A virtual environment with a new wheel, over PAGERANK_PYTHON or else over the peers from conda-forge."""
    base = os.environ.get("PAGERANK_PYTHON", str(WORK / "conda" / "bin" / "python"))
    if not shutil.which(base):
        if "PAGERANK_PYTHON" in os.environ or not shutil.which("micromamba"):
            return None
        subprocess.run(["micromamba", "create", "-q", "-y", "-p", WORK / "conda", "-c", "conda-forge", *PACKAGES.split()], check=True)
    subprocess.run([ROOT / "build.sh", "wheel"], check=True, stdout=subprocess.DEVNULL)
    python = str(WORK / "venv" / "bin" / "python")
    run([base, "-m", "venv", "--clear", "--system-site-packages", str(WORK / "venv")])
    run([python, "-m", "pip", "install", "--no-index", "--no-deps", *map(str, (ROOT / "artifacts" / "packages").glob("*.whl"))])
    return python


def compare(bench: Bench, python: str, graph: Graph, threads: int, files: list[Path]) -> None:
    seconds: dict[str, dict[str, float]] = {error: {} for error in ERRORS}
    child = ["env", f"OMP_NUM_THREADS={threads}", f"RAYON_NUM_THREADS={threads}", python, str(Path(__file__).with_name("python_peers.py"))]
    for peer in PEERS:
        try:
            results = json.loads(run([*child, peer, *map(str, files), str(threads), str(bench.repeats), *ERRORS], 4 * bench.timeout))
        except Failed as fault:
            bench.report.row(graph.name, threads, peer, "", "", "", f"failed: {fault}")
            continue
        for error in ERRORS:
            conversion = "counted" if peer == "ours" else results["conversion"]
            bench.report.row(graph.name, threads, peer, error, conversion, *results.get(error, ("", "not reached")))
            if error in results:
                seconds[error][peer] = results[error][0]

    for error, times in seconds.items():
        ours = times.pop("ours", float("inf"))
        if times:
            fastest = min(times, key=times.__getitem__)
            bench.report.target(f"From SciPy against {fastest}, {graph.name}, error {error}, threads {threads}", times[fastest] / ours, 3)


def from_scipy(bench: Bench) -> None:
    if (python := interpreter()) is None:
        bench.report.say(f"\nSkipped the Python suite: it needs micromamba, or PAGERANK_PYTHON with {PACKAGES}.")
        return
    bench.report.table(
        "From a SciPy matrix to scores; only our own conversion is counted",
        "Graph", "Threads", "Package", "Error asked", "Conversion, s", "Solve, s", "True error")
    for graph in bench.graphs:
        files = [WORK / "matrix.npz", WORK / "reference.npy"]
        scipy.sparse.save_npz(files[0], (graph.transposed()[0].T != 0).tocsr().astype(float), compressed=False)
        np.save(files[1], graph.reference(ALPHA))
        for threads in sorted({1, len(os.sched_getaffinity(0))}):
            compare(bench, python, graph, threads, files)
