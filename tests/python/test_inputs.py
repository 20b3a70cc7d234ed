import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import tandem

RANDOM = np.random.default_rng(1)
A, B = RANDOM.random((10, 14)), RANDOM.random((14, 6))
X = RANDOM.random(12)
SQUARE = RANDOM.random((12, 12)) + 12 * np.eye(12)


@pytest.mark.parametrize("a", [
    A, np.asfortranarray(A), A[::-1].copy()[::-1], np.repeat(A, 2, axis=1)[:, ::2], A.astype(">f8"),
    A.tolist(), pd.DataFrame(A), np.ma.array(A), scipy.sparse.csc_matrix(A),
    scipy.sparse.lil_array(A), scipy.sparse.dia_matrix(A)])
def test_every_layout_is_the_same_matrix(a, tmp_path, printed, counts):
    np.save(tmp_path / "a.npy", A)
    np.save(tmp_path / "b.npy", B)
    record = tandem.run("matmul", a, tmp_path / "b.npy", m=16)
    assert record.verified and np.allclose(record.answer, A @ B)
    assert counts(record) == counts(
        printed("run", "matmul", tmp_path / "a.npy", tmp_path / "b.npy", "--m", 16))


def test_an_array_has_the_hash_of_its_file(tmp_path, printed):
    np.save(tmp_path / "a.npy", SQUARE)
    assert (tandem.run("matmul", np.asfortranarray(SQUARE)).input.sha256
            == printed("run", "matmul", tmp_path / "a.npy")["input"]["sha256"])


def test_integers_stay_exact():
    a = np.array([[2**30 + 1, 3], [5, 2**30 + 7]])
    assert tandem.run("matmul", a).answer.tolist() == (a @ a).tolist()
    x, y = -3**20000, 7**9000 + 1
    assert tandem.run("karatsuba", x, y).answer == x * y
    assert tandem.run("intmul", 0, np.int8(-5)).answer == 0


@pytest.mark.parametrize("name, inputs, options, expected", [
    ("matmul", [SQUARE, X], {}, SQUARE @ X),
    ("gauss", [SQUARE, X], {}, np.linalg.solve(SQUARE, X)),
    ("inverse", [SQUARE], {}, np.linalg.inv(SQUARE)),
    ("dft", [X], {}, np.fft.fft(X)),
    ("dft", [X[None]], {"inverse": True}, np.fft.ifft(X[None])),
    ("dft", [A], {"2d": True}, np.fft.fft2(A)),
    ("scan", [X], {}, np.cumsum(X)),
    ("polymul", [X, X[:5]], {}, np.convolve(X, X[:5])),
    ("polyeval", [X, X[:5]], {}, np.polyval(X[::-1], X[:5])),
    ("boolmul", [A > 0.8, B > 0.8], {}, (A > 0.8) @ (B > 0.8)),
    ("einsum", [A.reshape(2, 5, 14), B], {"spec": "ijk,kl->lji"},
     np.einsum("ijk,kl->lji", A.reshape(2, 5, 14), B)),
    ("einsum", [X, X], {"spec": "i,i->"}, X @ X)])
def test_an_answer_is_what_numpy_gives(name, inputs, options, expected):
    answer = tandem.run(name, *inputs, **options).answer
    assert answer.shape == expected.shape and np.allclose(answer, expected)


def test_a_sparse_matrix_is_summed_and_left_as_it_is():
    a = scipy.sparse.coo_matrix(([1.0, 2.0, 0.0, 4.0], ([0, 0, 1, 2], [2, 2, 1, 0])), (3, 3))
    record = tandem.run("sparse", a)
    assert record.input.input_nonzeros == 4 and a.nnz == 4
    assert (record.answer != a @ a).nnz == 0


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
def test_a_graph_keeps_its_direction_and_its_names(kind):
    graph = kind([("é\n", 1), (1, "1"), ("1", (0, 1)), (1, "1")])
    graph.add_node("alone")
    record = tandem.run("closure", graph, m=4)
    assert record.names == list(graph) and record.input.directed == graph.is_directed()
    table = record.labelled()
    assert table.loc["é\n", "1"] and table.loc["1", "é\n"] != graph.is_directed()
    assert record.result["reachable_pairs"] == (6 if graph.is_directed() else 16)


def test_the_same_graph_from_three_sources(root, printed, counts):
    path = root / "data/europe.txt"
    graph = nx.read_edgelist(path, delimiter="\t")
    expected = printed("run", "apsd", path)
    for given in (graph, igraph.Graph.TupleList(graph.edges), path, nx.to_pandas_edgelist(graph)):
        record = tandem.run("apsd", given)
        assert counts(record) == counts(expected) and record.result == expected["result"]
        assert record.labelled().loc["Portugal", "Poland"] == 4
        assert record.labelled().loc["Ireland", "Spain"] == np.inf
    assert tandem.run("triangles", graph).answer == sum(nx.triangles(graph).values()) // 3


@pytest.mark.parametrize("edges, options", [
    (pd.DataFrame({"u": ["b", "c"], "v": ["c", "a"]}), {}),
    (pd.DataFrame({"target": [1, 2], "source": [0, 1]}), {}),
    (pd.DataFrame({"source": [0, 1, 1], "target": [1, 2, 2], "weight": 0.5}), {}),
    (pd.DataFrame({"id": [7, 8], "x": [5, 6], "y": [6, 4]}), dict(columns=["x", 3])),
    (pd.DataFrame(np.eye(3, k=1), list("xyz"), list("xyz")), {}),
    ([(0, 1), (1, 2)], {}), ([((0, 0), "b"), ("b", 2)], {}),
    (nx.path_graph(3, nx.DiGraph).edges, {})])
def test_a_table_of_edges_needs_no_guess(edges, options):
    assert tandem.run("closure", edges, **options).answer.tolist() == [
        [0, 1, 1], [0, 0, 1], [0, 0, 0]]


@pytest.mark.parametrize("name, inputs, message", [
    ("closure", [[nx.path_graph(3), nx.star_graph(2)]], "files="),
    ("closure", [pd.DataFrame({"a": [1], "b": [2], "c": [3]})], "columns="),
    ("closure", [pd.DataFrame({"a": [1, 3], "b": [2, None]})], "missing values"),
    ("matmul", [np.array([[np.inf]])], "entry"),
    ("apsd", [nx.DiGraph([("a", "b")])], "from 'a' to 'b' but none back"),
    ("closure", [nx.Graph()], "has no vertices"),
    ("matmul", [nx.path_graph(3)], "does not take a graph"),
    ("matmul", [64], "size="),
    ("matmul", [A, A], "<array 1> is 10×14 and <array 2> is 10×14"),
    ("matmul", [np.array([[np.nan]])], r"<array 1>: entry \[0, 0\]"),
    ("matmul", [np.ma.masked_less(SQUARE, 1)], "masked"),
    ("matmul", [np.zeros((0, 3))], "<array 1>"),
    ("matmul", [{"a": 1}], "holds no plain numbers"),
    ("matmul", ["a\0b"], "is no path")])
def test_a_bad_input_is_a_value_error(name, inputs, message):
    with pytest.raises(ValueError, match=message) as raised:
        tandem.run(name, *inputs)
    assert raised.type is tandem.InputError


CONFIG = dict(model_type="llama", hidden_size=8, intermediate_size=20, num_attention_heads=2,
              num_hidden_layers=3, vocab_size=50)


def test_a_model_counts_as_the_list_of_all_its_products(tmp_path, printed, counts):
    record = tandem.run("network", CONFIG, tokens=5, m=16)
    assert record.verified and record.tcu.phases[0].name.endswith(" ×12")
    block = 4 * ["5,8,8"] + 2 * ["5,5,4", "5,4,5", "5,20,8"] + ["5,8,20"]
    rows = [f"layer{k},{x}\n" for k, x in enumerate(3 * block + ["5,50,8"])]
    (tmp_path / "all.csv").write_text("Layer,M,N,K\n" + "".join(rows))
    expected = printed("run", "network", tmp_path / "all.csv", "--m", 16)
    assert counts(record, phases=False) == counts(expected, phases=False)
    assert (tandem.layers(CONFIG, tokens=5).multiply_adds.sum()
            == expected["result"]["multiply_adds"])


def test_a_model_is_swept_and_compared():
    frame = tandem.sweep("network", CONFIG, tokens=[5, 9], count_only=True)
    assert list(frame.tokens) == [5, 9]
    assert frame.ios[1] == tandem.run("network", CONFIG, tokens=9).em.ios > frame.ios[0]
    assert "network-em" in set(tandem.compare("network-layers", CONFIG, tokens=5).algorithm)
    with pytest.raises(tandem.InputError, match="no option --tokens"):
        tandem.run("network", size=4, tokens=5)
