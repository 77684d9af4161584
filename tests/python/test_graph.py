import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import dense
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import pagerankmpi

MATRIX = dense.adjacency(seed=2)
PAGES = len(MATRIX)


@pytest.fixture
def graph() -> pagerankmpi.Graph:
    return pagerankmpi.Graph(scipy.sparse.csr_matrix(MATRIX))


def test_threads_rank_one_graph_at_once(graph: pagerankmpi.Graph) -> None:
    with ThreadPoolExecutor(4) as pool:
        rankings = pool.map(lambda seed: graph.pagerank(0.9, personalization={seed: 1}), range(PAGES))
    for seed, ranking in enumerate(rankings):
        dense.assert_proven(ranking, dense.pagerank(MATRIX, 0.9, np.eye(PAGES)[seed]))


@pytest.mark.parametrize("form", [np.array, pd.Series, lambda weights: dict(enumerate(weights))])
@pytest.mark.parametrize("method", ["auto", "power", "arnoldi"])
def test_teleport_dangling_and_start(graph: pagerankmpi.Graph, form: Any, method: str) -> None:
    teleport, dangling, start = np.random.default_rng(3).random((3, PAGES))
    ranking = graph.pagerank(personalization=form(teleport), dangling=form(dangling), start=form(start), method=method)
    dense.assert_proven(ranking, dense.pagerank(MATRIX, 0.85, teleport, dangling))


def test_a_warm_start_saves_iterations(graph: pagerankmpi.Graph) -> None:
    cold = graph.pagerank(method="power")
    assert graph.pagerank(method="power", start=cold).iterations < cold.iterations / 2


def test_hits(graph: pagerankmpi.Graph) -> None:
    hubs, authorities = dense.hits(MATRIX)
    result = pagerankmpi.hits(graph)
    assert result.hubs == pytest.approx(hubs, abs=1e-9)
    assert result.authorities == pytest.approx(authorities, abs=1e-9)


def test_the_best_pages_keep_their_order_in_a_tie() -> None:
    ranking = pagerankmpi.pagerank([("a", "hub"), ("b", "hub"), ("c", "hub")])
    assert [page for page, _ in ranking.top(3)] == ["hub", "a", "b"]
    assert ranking.top(0) == []
    assert len(ranking.top(9)) == 4
    assert ranking["hub"] == pytest.approx(3.55 / 6.55)


@pytest.mark.parametrize("last", [7, 9])
def test_a_page_is_found_by_its_number_and_not_its_place(last: int) -> None:
    ranking = pagerankmpi.pagerank([(5, 6)], pages=[last], personalization={6: 1})
    assert [ranking[page] for page in (5, 6, last)] == pytest.approx([0, 1, 0], abs=1e-10)
    assert not any(page in ranking for page in (0, 4, 8, "5"))


def test_stopping_short_warns_and_still_bounds_the_error(graph: pagerankmpi.Graph) -> None:
    with pytest.warns(pagerankmpi.ConvergenceWarning):
        ranking = graph.pagerank(method="power", max_iter=2)
    assert not ranking.converged
    assert ranking.error_bound is not None
    assert 1e-10 < np.abs(ranking.scores - dense.pagerank(MATRIX)).sum() <= ranking.error_bound


def test_no_bound_without_damping(graph: pagerankmpi.Graph) -> None:
    assert graph.pagerank(1).error_bound is None


def test_results_outlive_the_graph(graph: pagerankmpi.Graph) -> None:
    with graph:
        ranking = graph.pagerank()
    dense.assert_proven(ranking, dense.pagerank(MATRIX))
    with pytest.raises(ValueError, match="closed"):
        graph.pagerank()


@pytest.mark.parametrize(
    "options, fault, words",
    [
        ({"alpha": 1.5}, ValueError, "alpha"),
        ({"alpha": float("nan")}, ValueError, "alpha"),
        ({"alpha": "high"}, TypeError, "alpha"),
        ({"tol": -1}, ValueError, "tol"),
        ({"max_iter": 2.5}, TypeError, "max_iter"),
        ({"method": "magic"}, ValueError, "magic"),
        ({"personalization": {"0": 1}}, ValueError, "such as 0"),
        ({"personalization": {0: 0}}, ValueError, "personalization"),
        ({"personalization": {0: -1}}, ValueError, "found -1"),
        ({"personalization": [0, 1]}, TypeError, "found list"),
        ({"dangling": np.ones(3)}, ValueError, "shape"),
        ({"dangling": np.full(PAGES, np.nan)}, ValueError, "dangling"),
    ],
)
def test_bad_options(graph: pagerankmpi.Graph, options: dict[str, Any], fault: type[Exception], words: str) -> None:
    with pytest.raises(fault, match=words):
        graph.pagerank(**options)


def run(program: str, folder: Path) -> str:
    child = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=120, cwd=folder)
    assert child.returncode == 0, child.stderr
    return child.stdout


def test_ctrl_c_stops_a_solve_that_would_take_hours(tmp_path: Path) -> None:
    program = """
import os, signal, threading, numpy, pagerankmpi
signal.signal(signal.SIGINT, signal.default_int_handler)
ring = numpy.arange(500_000)
graph = pagerankmpi.Graph((ring, numpy.roll(ring, 1)), threads=1)
seed = (ring == 0).astype(float)
try:
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    graph.pagerank(0.99999, tol=1e-6, personalization=seed, method="power")
except KeyboardInterrupt:
    for thread in threading.enumerate()[1:]:
        thread.join()
    print(graph.pagerank().converged)
"""
    assert run(program, tmp_path) == "True\n"


def test_a_fork_works_before_the_first_call_and_is_refused_after_it(tmp_path: Path) -> None:
    program = """
import multiprocessing, pagerankmpi
for _ in range(2):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            print(pool.apply(pagerankmpi.pagerank, ([(0, 1)],)).converged)
        except RuntimeError as fault:
            print("spawn" in str(fault) and "refused")
    pagerankmpi.pagerank([(0, 1)])
"""
    assert run(program, tmp_path) == "True\nrefused\n"


def test_the_manual(tmp_path: Path) -> None:
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    output = run("\n".join(example for example in examples if "networkx" not in example), tmp_path)
    assert re.findall(r"```text\n(.*?)```", manual, re.DOTALL)[0] in output
