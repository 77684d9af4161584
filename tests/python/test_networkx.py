import copy
import inspect
import pickle
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import dense
import numpy as np
import pytest

nx = pytest.importorskip("networkx", minversion="3.3")
pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")
KINDS = ["Graph", "DiGraph", "MultiGraph", "MultiDiGraph"]
SVD = {"method": "svd"} if "method" in inspect.signature(nx.hits).parameters else {}


def tangle(kind: str) -> Any:
    """With self-loops, parallel edges, a lone node, names of several types, and weights that are missing or 0."""
    random = np.random.default_rng(4)
    graph = getattr(nx, kind)()
    graph.add_node("alone")
    for source, target, weight in random.integers(0, [12, 15, 4], (70, 3)).tolist():
        graph.add_edge(source, (target,) if target > 12 else target, cost=source + 1)
        graph.add_edge(source, target, weight=weight)
    return graph


def test_the_tests_of_the_installed_networkx(tmp_path: Path) -> None:
    """They also call functions that we lack, and so need the fall-back. The log shows that ours did not use it."""
    package = Path(nx.__file__).parent
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "-rA", "--log-level", "DEBUG"]
    # The package's conftest.py defines --backend, and pytest looks that far up only when it is told to.
    command += [f"--confcutdir={package}", str(package / "algorithms" / "link_analysis" / "tests")]
    command += ["--backend", "pagerankmpi", "--fallback-to-nx"]
    child = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert child.returncode == 0, child.stdout + child.stderr
    pytest.importorskip("networkx", minversion="3.4", reason="they passed, but this NetworkX keeps no log")
    for function in ("pagerank", "hits"):
        assert f"Using backend 'pagerankmpi' for call to '{function}'" in child.stdout
        assert not re.search(f"[Ff]alling back.*call to '{function}'|raised when calling '{function}'", child.stdout)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"weight": None},
        {"weight": "cost", "alpha": 0.5},
        {"personalization": {1: 2, 3: 1, "stranger": 5}, "nstart": {2: 1}},
        {"personalization": {"alone": 1}, "dangling": {4: 1, 5: 3}},
        {"alpha": 1},
        {"alpha": 0},
    ],
)
def test_pagerank_agrees_with_networkx(kind: str, options: dict[str, Any]) -> None:
    graph = tangle(kind)
    ours = nx.pagerank(graph, backend="pagerankmpi", tol=1e-12, max_iter=2000, **options)
    assert list(ours) == list(graph)
    assert ours == pytest.approx(nx.pagerank(graph, tol=1e-14, max_iter=2000, **options), abs=1e-9)


def test_the_default_tolerance_does_not_grow_with_the_graph() -> None:
    matrix = dense.adjacency(seed=5, pages=400)
    scores = nx.pagerank(nx.from_numpy_array(matrix, create_using=nx.DiGraph), backend="pagerankmpi")
    assert np.abs(list(scores.values()) - dense.pagerank(matrix)).sum() <= 1e-6


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("normalized", [True, False])
@pytest.mark.parametrize("method", [{}, SVD])
def test_hits_agrees_with_networkx(kind: str, normalized: bool, method: dict[str, str]) -> None:
    graph = tangle(kind)
    ours = nx.hits(graph, normalized=normalized, backend="pagerankmpi", **method)
    for our_scores, theirs in zip(ours, nx.hits(graph, normalized=normalized, **method)):
        assert our_scores == pytest.approx({node: abs(score) for node, score in theirs.items()}, abs=1e-6)


def test_hits_converges_where_an_svd_does() -> None:
    graph = nx.path_graph(200)
    graph.add_edge(0, 0)
    assert nx.hits(graph, backend="pagerankmpi", **SVD)[1] == pytest.approx(nx.hits(graph, **SVD)[1], abs=1e-6)


@pytest.mark.skipif(not SVD, reason="this NetworkX has no power iteration")
def test_the_start_chooses_among_several_answers() -> None:
    hubs, _ = nx.hits(nx.DiGraph([(0, 1), (2, 3)]), nstart={0: 3, 1: 0, 2: 1, 3: 0}, backend="pagerankmpi")
    assert hubs == pytest.approx({0: 0.75, 1: 0, 2: 0.25, 3: 0})


def test_a_ranked_graph_can_still_be_changed_copied_and_pickled() -> None:
    graph = tangle("DiGraph")
    before = nx.pagerank(graph, backend="pagerankmpi")
    for twin in (copy.deepcopy(graph), pickle.loads(pickle.dumps(graph))):
        assert nx.pagerank(twin, backend="pagerankmpi") == pytest.approx(before, abs=1e-6)
    graph.add_edge(0, "new")
    assert nx.pagerank(graph, backend="pagerankmpi") == pytest.approx(nx.pagerank(graph, tol=1e-10), abs=1e-6)


def test_negative_weights_are_left_to_networkx() -> None:
    with pytest.raises(NotImplementedError):
        nx.pagerank(nx.DiGraph([(0, 1, {"weight": -1})]), backend="pagerankmpi")
