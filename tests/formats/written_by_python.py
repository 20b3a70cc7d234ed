"""Has NetworkX, igraph, SciPy, NumPy and pandas write files, and compares Tandem's answers with theirs.

    written_by_python.py TANDEM
"""
import csv
import os
import subprocess
import sys
import tempfile
import unittest

try:
    import igraph
    import networkx as nx
    import numpy as np
    import pandas as pd
    import pydot  # noqa: F401, since NetworkX writes DOT through it
    import scipy.io
    import scipy.sparse
except ImportError as error:
    print(f"{error}; scripts/install-packages has the packages")
    sys.exit(77)

TANDEM = os.path.abspath(sys.argv.pop(1))
NAMES = ["Zürich", "San Marino", "A&B <c>", "東京", "x, y"] + [f"v{k}" for k in range(7)]


def run(*arguments):
    done = subprocess.run([TANDEM, "run", *arguments, "--machines", "tcu"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


class InScratchFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)


class Graphs(InScratchFolder):
    def each_graph(self):
        for directed in (False, True):
            graph = nx.gnm_random_graph(len(NAMES), 14, seed=3, directed=directed)
            for k, (u, v) in enumerate(graph.edges):
                graph.edges[u, v]["weight"] = 0.5 + k
            yield graph

    def expect(self, path, graph, name=str, options=()):
        with self.subTest(path=path, directed=graph.is_directed()):
            run("closure", path, "--output", "pairs.csv", *options)
            with open("pairs.csv", newline="", encoding="utf-8") as file:
                found = {(row["source"], row["target"]) for row in csv.DictReader(file)}
            closure = nx.transitive_closure(graph.to_directed(), reflexive=False)
            self.assertEqual(found, {(name(u), name(v)) for u, v in closure.edges})

    def test_networkx(self):
        for numbered in self.each_graph():
            named = nx.relabel_nodes(numbered, dict(enumerate(NAMES)))
            for graph in (numbered, named):
                for path, write in {"g.graphml": nx.write_graphml_xml, "g.gexf": nx.write_gexf, "g.gml": nx.write_gml,
                                    "g.net": nx.write_pajek, "g.dot": nx.nx_pydot.write_dot,
                                    "g.gml.gz": nx.write_gml, "g.graphml.bz2": nx.write_graphml_xml}.items():
                    write(graph, path)
                    self.expect(path, graph)
                    os.rename(path, "nameless")
                    self.expect("nameless", graph)
            both_ways = () if numbered.is_directed() else ("--undirected",)
            for path, write in {"data.txt": nx.write_edgelist, "weighted.txt": nx.write_weighted_edgelist}.items():
                write(numbered, path)
                self.expect(path, numbered, options=both_ways)
            nx.write_edgelist(named, "g.tsv", delimiter="\t")
            self.expect("g.tsv", named, options=both_ways)
            for index in (False, True):
                nx.to_pandas_edgelist(named).to_csv("edges.csv", index=index)
                self.expect("edges.csv", named, options=both_ways)
            nx.to_pandas_adjacency(named).to_csv("adjacency.csv", sep=";", decimal=",")
            self.expect("adjacency.csv", named)

    def test_matrices_as_graphs(self):
        for graph in self.each_graph():
            dense = nx.to_numpy_array(graph, weight=None)
            scipy.io.mmwrite("g.mtx", scipy.sparse.coo_matrix(dense))
            np.save("g.npy", dense.astype(bool))
            np.savetxt("g.txt", dense)
            for path in ("g.mtx", "g.npy", "g.txt"):
                self.expect(path, graph, lambda v: str(v + 1))

    def test_igraph(self):
        for graph in self.each_graph():
            own = igraph.Graph(len(graph), list(graph.edges), graph.is_directed(), edge_attrs={"weight": [1.5] * 14})
            both_ways = () if graph.is_directed() else ("--undirected",)
            own.write_edgelist("g.txt")
            self.expect("g.txt", graph, options=both_ways)
            own.write_dot("g.dot")
            self.expect("g.dot", graph)
            own.write_pajek("g.net")
            self.expect("g.net", graph, lambda v: str(v + 1))
            own.write_adjacency("matrix.txt")
            self.expect("matrix.txt", graph, lambda v: str(v + 1))
            if graph.is_directed():
                own.write_dimacs("g.max", source=0, target=1, capacity="weight")
                self.expect("g.max", graph, lambda v: str(v + 1))
            own.vs["name"] = [f"v{v}" for v in graph]
            own.write_ncol("g.ncol")
            self.expect("g.ncol", graph, lambda v: f"v{v}", both_ways)
            own.vs["name"] = NAMES
            for path, write in {"g.graphml": own.write_graphml, "g.graphmlz": own.write_graphmlz, "g.gml": own.write_gml}.items():
                write(path)
                self.expect(path, graph, NAMES.__getitem__)


class Matrices(InScratchFolder):
    random = np.random.default_rng(1)
    real = random.normal(size=(4, 4))
    imaginary = random.normal(size=(4, 4))
    whole = random.integers(-99, 99, size=(4, 4))

    def expect(self, path, matrix):
        with self.subTest(path=path, dtype=matrix.dtype):
            np.save("identity.npy", np.eye(matrix.shape[1], dtype=int))
            run("matmul", path, "identity.npy", "--output", "c.mtx")
            np.testing.assert_allclose(scipy.io.mmread("c.mtx"), matrix, rtol=1e-14)

    def test_scipy(self):
        z = self.real + 1j * self.imaginary
        for matrix in (self.real[:3], self.whole, z, self.real + self.real.T, self.whole - self.whole.T, z + z.T,
                       z - z.T, z + z.conj().T, np.abs(self.whole).astype(np.uint8)):
            for stored in (matrix, scipy.sparse.coo_matrix(matrix)):
                scipy.io.mmwrite("a.mtx", stored, precision=17)
                self.expect("a.mtx", matrix)
        scipy.io.mmwrite("a.mtx", scipy.sparse.coo_matrix(self.whole > 0), field="pattern")
        self.expect("a.mtx", (self.whole > 0).astype(int))

    def test_npy(self):
        for kind in "b1 i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 c8 c16".split():
            values = {"f": self.real, "c": self.real + 1j * self.imaginary, "u": np.abs(self.whole)}.get(kind[0], self.whole)
            for order, axes in (("<", "C"), (">", "F")):
                matrix = values[:3].astype(order + kind, order=axes)
                np.save("a.npy", matrix)
                self.expect("a.npy", matrix)
        with open("a.npy", "wb") as file:
            np.lib.format.write_array(file, self.real[0], version=(3, 0))
        self.expect("a.npy", self.real[:1].T)
        np.savez_compressed("a.npz", größe=self.real)
        self.expect("a.npz", self.real)

    def test_tables(self):
        for matrix in (self.real[:3], self.whole, self.real + 1j * self.imaginary, self.real[:, :1]):
            for delimiter in (" ", ",", "\t", ";"):
                np.savetxt("a.txt", matrix, delimiter=delimiter, header="a matrix")
                self.expect("a.txt", matrix)
            frame = pd.DataFrame(matrix)
            frame.to_csv("indexed.csv")
            self.expect("indexed.csv", matrix)
            frame.add_prefix("x").to_csv("german.csv", sep=";", decimal=",", encoding="utf-16")
            self.expect("german.csv", matrix)
            frame.add_prefix("x").to_csv("headed.csv", index=False, encoding="utf-8-sig")
            self.expect("headed.csv", matrix)

    def test_a_complex_signal(self):
        signal = (self.real + 1j * self.imaginary).ravel()
        np.savetxt("x.txt.gz", signal)
        run("dft", "x.txt.gz", "--output", "y.mtx")
        np.testing.assert_allclose(scipy.io.mmread("y.mtx").ravel(), np.fft.fft(signal), atol=1e-12)


unittest.main(warnings="ignore")
