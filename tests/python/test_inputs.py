from pathlib import Path
from typing import Any

import dense
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import pagerankmpi

MATRIX = dense.adjacency(seed=1)
PATTERN = (MATRIX != 0).astype(float)
SOURCES, TARGETS = np.nonzero(MATRIX)
WEIGHTS = MATRIX[SOURCES, TARGETS]


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "bsr"])
@pytest.mark.parametrize("kind", [scipy.sparse.csr_matrix, scipy.sparse.csr_array])
def test_score_i_belongs_to_row_i(layout: str, kind: Any) -> None:
    matrix = kind(MATRIX).asformat(layout)
    ranking = pagerankmpi.pagerank(matrix)
    assert ranking.pages.tolist() == list(range(len(MATRIX)))
    dense.assert_proven(ranking, dense.pagerank(MATRIX))
    dense.assert_proven(pagerankmpi.pagerank(matrix, weighted=False), dense.pagerank(PATTERN))
    dense.assert_proven(pagerankmpi.pagerank(matrix, transpose=True), dense.pagerank(MATRIX.T))


@pytest.mark.parametrize("dtype", [bool, np.int8, np.uint64, np.float32])
def test_a_matrix_of_any_real_type(dtype: Any) -> None:
    dense.assert_proven(pagerankmpi.pagerank(scipy.sparse.csr_matrix(PATTERN.astype(dtype))), dense.pagerank(PATTERN))


@pytest.mark.parametrize("values", [[1, 1, 1, 1, 1], [2, 0, 3, 1, 0]])
def test_repeated_entries_add_up_and_stored_zeros_are_no_links(values: list[int]) -> None:
    matrix = scipy.sparse.csr_matrix((values, [2, 1, 2, 0, 1], [0, 3, 4, 5, 5]), shape=(4, 4))
    full = matrix.toarray()
    dense.assert_proven(pagerankmpi.pagerank(matrix), dense.pagerank(full))
    dense.assert_proven(pagerankmpi.pagerank(matrix, weighted=False), dense.pagerank(full != 0))
    assert matrix.data.tolist() == values


def test_a_matrix_with_no_links() -> None:
    dense.assert_proven(pagerankmpi.pagerank(scipy.sparse.csr_matrix((4, 4))), np.full(4, 0.25))


def test_the_rules_for_links() -> None:
    loopless = MATRIX - np.diag(np.diag(MATRIX))
    matrix = scipy.sparse.csr_matrix(MATRIX)
    dense.assert_proven(pagerankmpi.pagerank(matrix, drop_self_loops=True), dense.pagerank(loopless))
    dense.assert_proven(pagerankmpi.pagerank(matrix, undirected=True), dense.pagerank(MATRIX + loopless.T))
    links = [(0, 1), (0, 1), (0, 2), (1, 0)]
    counts = np.array([[0, 2, 1], [1, 0, 0], [0, 0, 0]])
    dense.assert_proven(pagerankmpi.pagerank(links), dense.pagerank(counts != 0))
    dense.assert_proven(pagerankmpi.pagerank(links, count_duplicates=True), dense.pagerank(counts))


def test_both_ways_of_an_undirected_pair_are_one_link_unless_weighted() -> None:
    both = ((PATTERN + PATTERN.T) != 0).astype(float)
    matrix = scipy.sparse.csr_matrix(PATTERN)
    dense.assert_proven(pagerankmpi.pagerank(matrix, undirected=True, weighted=False), dense.pagerank(both))
    dense.assert_proven(pagerankmpi.pagerank((SOURCES, TARGETS), undirected=True), dense.pagerank(both))


@pytest.mark.parametrize(
    "table",
    [
        (SOURCES, TARGETS, WEIGHTS),
        (SOURCES.astype(np.uint8), TARGETS.tolist(), WEIGHTS.tolist()),
        np.column_stack([SOURCES, TARGETS, WEIGHTS]),
        list(zip(SOURCES.tolist(), TARGETS.tolist(), WEIGHTS.tolist())),
        tuple(zip(SOURCES, TARGETS, WEIGHTS)),
        pd.DataFrame({"weight": WEIGHTS, "Target": TARGETS, "Source": SOURCES}),
        pd.DataFrame({"to_user": TARGETS, "from_user": SOURCES, "strength": WEIGHTS}),
        pd.DataFrame(np.column_stack([SOURCES, TARGETS, WEIGHTS])),
        {"src": SOURCES, "dst": TARGETS, "w": WEIGHTS},
    ],
)
def test_every_form_of_table(table: Any) -> None:
    ranking = pagerankmpi.pagerank(table, weighted=True)
    assert ranking.pages.dtype == np.int64
    dense.assert_proven(ranking, dense.pagerank(MATRIX))
    dense.assert_proven(pagerankmpi.pagerank(table), dense.pagerank(PATTERN))


@pytest.mark.parametrize(
    "name",
    [lambda i: f"pagé\0{i}", lambda i: 2**62 + i, lambda i: 2**70 + i, lambda i: -i, lambda i: (i, "x"),
     lambda i: str(i // 2) if i % 2 else i // 2],
)
def test_pages_keep_their_names(name: Any) -> None:
    links = [(name(source), name(target)) for source, target in zip(SOURCES.tolist(), TARGETS.tolist())]
    expected = {name(page): score for page, score in enumerate(dense.pagerank(PATTERN))}
    for table in (links, pd.DataFrame(links, columns=["a", "b"])):
        assert pagerankmpi.pagerank(table).to_dict() == pytest.approx(expected, abs=1e-10)


def test_columns_by_name_and_further_pages() -> None:
    table = pd.DataFrame({"x": pd.Categorical(["a"]), "y": pd.array(["b"], "string"), "z": [3.0]})
    ranking = pagerankmpi.pagerank(table, source_column="y", target_column="x", weight_column="z", pages=["c"])
    assert ranking.pages.tolist() == ["b", "a", "c"]
    dense.assert_proven(ranking, dense.pagerank(np.array([[0, 1, 0], [0, 0, 0], [0, 0, 0]])))


def test_a_file_of_numbers(tmp_path: Path) -> None:
    path = tmp_path / "liens é.csv.gz"
    pd.DataFrame({"a": 10 * SOURCES, "b": 10 * TARGETS, "c": WEIGHTS}).to_csv(path, index=False)
    for weights, matrix in [(None, PATTERN), (2, MATRIX)]:
        ranking = pagerankmpi.pagerank(path, source_column="a", target_column=1, weight_column=weights, header=True)
        expected = {10 * page: score for page, score in enumerate(dense.pagerank(matrix))}
        assert ranking.to_dict() == pytest.approx(expected, abs=1e-10)


def test_a_file_of_names(tmp_path: Path) -> None:
    path = tmp_path / "links.csv"
    path.write_text("source,target,kind\nž,007,x\n007,7,x\n007,7,x\n7,ž,y\n", encoding="utf-8")
    ranking = pagerankmpi.pagerank(str(path), where={"kind": "x"}, as_typed=True)
    expected = dense.pagerank(np.eye(3, k=1))
    assert ranking.to_dict() == pytest.approx(dict(zip(["ž", "007", "7"], expected)), abs=1e-10)
    assert "repeated links merged: 1" in ranking.notes


def test_a_file_that_is_cut_short_or_missing(tmp_path: Path) -> None:
    path = tmp_path / "links.csv.gz"
    with pytest.raises(FileNotFoundError):
        pagerankmpi.pagerank(path)
    pd.DataFrame({"source": range(9000), "target": range(1, 9001)}).to_csv(path, index=False)
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(ValueError, match="cut short"):
        pagerankmpi.pagerank(path)


def broken_matrix(indices: list[int], offsets: list[int]) -> Any:
    matrix = scipy.sparse.csr_matrix(np.eye(2))
    matrix.indices[:], matrix.indptr[:] = indices, offsets
    return matrix


@pytest.mark.parametrize(
    "graph, options, fault, words",
    [
        (scipy.sparse.csr_matrix((2, 3)), {}, ValueError, "square"),
        (scipy.sparse.csr_matrix((0, 0)), {}, ValueError, "no pages"),
        (scipy.sparse.csr_matrix(-np.eye(2)), {}, ValueError, "found -1"),
        (scipy.sparse.csr_matrix(np.nan * np.eye(2)), {}, ValueError, "found NaN"),
        (scipy.sparse.csr_matrix(1j * np.eye(2)), {}, TypeError, "real numbers"),
        (broken_matrix([0, 2], [0, 1, 2]), {}, ValueError, "the target 2"),
        (broken_matrix([0, 1], [0, 3, 2]), {}, ValueError, "found"),
        (np.eye(3), {}, ValueError, "may be a matrix"),
        (np.eye(5), {}, ValueError, "csr_array"),
        (pd.DataFrame(np.eye(3)), {}, ValueError, "may be a matrix"),
        (np.array([[1, 2]]).view(np.ma.MaskedArray) / np.array([1, 0]), {}, ValueError, "masked"),
        ([], {}, ValueError, "no pages"),
        ([(1, 2), (1,)], {}, ValueError, "link 2"),
        (["ab", "cd"], {}, ValueError, "link 1"),
        (([1, 2], [3]), {}, ValueError, "one length"),
        ([(1, 2)], {"weighted": True}, ValueError, "weights"),
        ([(1, 2, -1)], {"weighted": True}, ValueError, "found -1"),
        ([(1, None)], {}, ValueError, "missing"),
        (pd.DataFrame({"a": [1, np.nan], "b": [2, 3]}), {}, ValueError, "missing"),
        (pd.DataFrame({"a": pd.array(["x", None], "string"), "b": ["y", "x"]}), {}, ValueError, "missing"),
        (pd.DataFrame({"a": [1], "b": [2], "c": [3]}), {}, ValueError, "source_column"),
        ([(1, 2)], {"wieghted": True}, TypeError, "wieghted"),
        (7, {}, TypeError, "found int"),
    ],
)
def test_bad_graphs(graph: Any, options: dict[str, Any], fault: type[Exception], words: str) -> None:
    with pytest.raises(fault, match=words):
        pagerankmpi.pagerank(graph, **options)
