"""Has NetworkX, igraph, SciPy, NumPy, pandas, R, Octave and Armadillo write files with their
default settings, and compares Tandem's answers with theirs.

    written_by_tools.py TANDEM
"""
import csv
import os
import shutil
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
    done = subprocess.run([TANDEM, "run", *arguments, "--machines", "tcu"],
                          capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


class InScratchFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)

    def refused(self, algorithm, path, cause):
        with self.subTest(path=path):
            done = subprocess.run([TANDEM, "run", algorithm, path], capture_output=True, text=True)
            self.assertEqual(done.returncode, 2, done.stderr)
            self.assertIn(cause, done.stderr)

    def script(self, *command):
        if not shutil.which(command[0]):
            self.skipTest(f"{command[0]} is missing")
        subprocess.run(command, check=True, capture_output=True)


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
                for path, write in {"g.graphml": nx.write_graphml_xml, "g.gexf": nx.write_gexf,
                                    "g.gml": nx.write_gml, "g.net": nx.write_pajek,
                                    "g.dot": nx.nx_pydot.write_dot, "g.gml.gz": nx.write_gml,
                                    "g.graphml.bz2": nx.write_graphml_xml}.items():
                    write(graph, path)
                    self.expect(path, graph)
                    os.rename(path, "nameless")
                    self.expect("nameless", graph)
            both_ways = () if numbered.is_directed() else ("--undirected",)
            for path, write in {"data.txt": nx.write_edgelist,
                                "weighted.txt": nx.write_weighted_edgelist}.items():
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
            scipy.sparse.save_npz("g.npz", scipy.sparse.csr_matrix(dense))
            for path in ("g.mtx", "g.npy", "g.txt", "g.npz"):
                self.expect(path, graph, lambda v: str(v + 1))

    def test_networkx_in_other_formats(self):
        undirected, directed = self.each_graph()
        for size in (2, 4, 8, 16, 70):
            graph = nx.gnm_random_graph(size, size, seed=size)
            for path, write in {"g.g6": nx.write_graph6, "g.s6": nx.write_sparse6}.items():
                write(graph, path)
                self.expect(path, graph, lambda v: str(v + 1))
        nx.write_edgelist(directed, "commas.csv", delimiter=",")
        self.expect("commas.csv", directed)
        directed.edges[next(iter(directed.edges))]["weight"] = float("inf")
        for path, write in {"g.txt": nx.write_weighted_edgelist, "g.gml": nx.write_gml,
                            "g.net": nx.write_pajek}.items():
            write(directed, path)
            self.expect(path, directed)
        for path, write in {"a.txt": nx.write_adjlist, "b.txt": nx.write_multiline_adjlist}.items():
            write(undirected, path)
            self.refused("closure", path, "adjacency lists")
        nx.write_edgelist(nx.relabel_nodes(directed, lambda v: f"New Town{v}"), "blanks.txt")
        self.refused("closure", "blanks.txt", "a name has a blank")

    def test_pandas_and_numpy(self):
        _, graph = self.each_graph()
        edges = np.array(graph.edges)
        for k, columns in enumerate((None, ["supplier", "customer"])):
            for separator in ",\t;":
                pd.DataFrame(edges, columns=columns).to_csv(f"indexed{k}.csv", sep=separator)
                self.expect(f"indexed{k}.csv", graph)
        noted = pd.read_csv("indexed1.csv", sep=";").assign(note='two\n"lines"')
        noted.to_csv("again.csv", index=False)
        self.expect("again.csv", graph, options=("--columns", "supplier,customer"))
        pd.DataFrame(edges).to_csv("bare.csv", header=False)
        self.refused("closure", "bare.csv", "--columns 2,3")
        self.expect("bare.csv", graph, options=("--columns", "2,3"))
        np.savetxt("timed.txt", np.c_[np.arange(len(edges)) * 60, edges],
                   header="time source target")
        self.expect("timed.txt", graph)
        # PyTorch Geometric's edge_index has the sources in one row and the targets in another.
        np.save("edge_index.npy", edges.T)
        self.expect("edge_index.npy", graph)
        np.savetxt("edge_index.txt", edges.T, fmt="%d")
        self.refused("closure", "edge_index.txt", "edge-index")
        self.expect("edge_index.txt", graph, options=("--input-format", "edge-index"))
        for label in (None, "node"):
            nx.to_pandas_adjacency(graph).to_csv("adjacency.csv", index_label=label)
            self.expect("adjacency.csv", graph)
        with open("printed.txt", "w") as file:
            file.write(nx.to_pandas_adjacency(graph).to_string())
        self.expect("printed.txt", graph)

    def test_r(self):
        _, graph = self.each_graph()
        np.savetxt("edges", np.array(graph.edges), fmt="%d")
        np.savetxt("dense", nx.to_numpy_array(graph))
        self.script("Rscript", "-e", """
            e <- read.table("edges"); write.table(e, "a.txt")
            write.csv(e, "b.csv"); write.csv2(e, "c.csv")
            write.table(e, "d.txt", quote = FALSE); write.table(e, "bare.txt", col.names = FALSE)
            n <- data.frame(from = paste0('v "', e$V1, '"'), to = paste0('v "', e$V2, '"'), w = 1.5)
            write.table(n, "e.txt"); write.csv(n, "f.csv")
            m <- as.matrix(read.table("dense")); write.table(m, "g.txt"); write.csv(m, "h.csv")
            save(m, file = "m.RData")""")
        for path in ("a.txt", "b.csv", "c.csv", "d.txt"):
            self.expect(path, graph)
        for path in ("e.txt", "f.csv"):
            self.expect(path, graph, lambda v: f'v "{v}"')
        for path in ("g.txt", "h.csv"):
            self.expect(path, graph, lambda v: str(v + 1))
        self.refused("closure", "bare.txt", "--columns 2,3")
        self.refused("closure", "m.RData", "write.csv")

    def test_igraph(self):
        for graph in self.each_graph():
            own = igraph.Graph(len(graph), list(graph.edges), graph.is_directed(),
                               edge_attrs={"weight": [1.5] * 14})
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
            own.write_lgl("neighbours.txt")
            self.refused("closure", "neighbours.txt", "LGL")
            own.vs["name"] = NAMES
            for path, write in {"g.graphml": own.write_graphml, "g.graphmlz": own.write_graphmlz,
                                "g.gml": own.write_gml}.items():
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
        for matrix in (self.real[:3], self.whole, z, self.real + self.real.T,
                       self.whole - self.whole.T, z + z.T,
                       z - z.T, z + z.conj().T, np.abs(self.whole).astype(np.uint8)):
            for stored in (matrix, scipy.sparse.coo_matrix(matrix)):
                scipy.io.mmwrite("a.mtx", stored, precision=17)
                self.expect("a.mtx", matrix)
        scipy.io.mmwrite("a.mtx", scipy.sparse.coo_matrix(self.whole > 0), field="pattern")
        self.expect("a.mtx", (self.whole > 0).astype(int))

    def test_sparse_formats(self):
        thinned = np.where(self.whole > -20, self.real, 0)
        for matrix in (thinned[:3], np.triu(self.whole), thinned * 1j, 0 * thinned):
            for layout in ("csr", "csc", "coo", "dia"):
                scipy.sparse.save_npz("a.npz", scipy.sparse.coo_matrix(matrix).asformat(layout),
                                      compressed=layout < "d")
                self.expect("a.npz", matrix)
        for matrix in (thinned, self.whole):
            scipy.io.hb_write("a", scipy.sparse.csc_matrix(matrix))
            self.expect("a", matrix)
        scipy.io.savemat("a.mat", {"a": thinned})
        self.refused("matmul", "a.mat", "MATLAB")

    def test_r(self):
        np.savetxt("plain", self.real)
        self.script("Rscript", "-e", """
            m <- unname(as.matrix(read.table("plain")))
            write.table(m, "a.txt"); write.csv(m, "b.csv"); write.csv2(m, "c.csv")""")
        for path in ("a.txt", "b.csv", "c.csv"):
            self.expect(path, self.real)

    def test_octave(self):
        np.savetxt("plain", self.real)
        self.script("octave-cli", "--no-history", "--eval", """
            A = load("plain"); S = sparse(triu(A)); Z = A + 2i; Y = S * i; D = eye(4); I = int32(A);
            save a A; save s S; save z Z; save y Y; save d D; save i I; save both A S;
            save -ascii -double ascii A; csvwrite("z.csv", Z); save -binary binary A""")
        for path, matrix in {"a": self.real, "s": np.triu(self.real), "z": self.real + 2j,
                             "y": np.triu(self.real) * 1j, "d": np.eye(4),
                             "ascii": self.real, "z.csv": self.real + 2j}.items():
            self.expect(path, matrix)
        for path in ("i", "both", "binary"):
            self.refused("matmul", path, "Octave")

    @unittest.skipUnless(os.path.exists("/usr/include/armadillo"), "Armadillo is missing")
    def test_armadillo(self):
        np.savetxt("plain", self.real)
        with open("write.cpp", "w") as file:
            file.write("""#include <armadillo>
                int main() {
                  arma::mat a;
                  a.load("plain");
                  arma::cx_mat z(a, a);
                  return !(a.save("default") && a.save("own", arma::arma_ascii) &&
                           a.save("raw", arma::raw_ascii) &&
                           z.save("z.txt", arma::raw_ascii) && z.save("z.csv", arma::csv_ascii));
                }""")
        self.script("g++", "write.cpp", "-o", "write", "-larmadillo")
        self.script("./write")
        self.expect("raw", self.real)
        for path in ("z.txt", "z.csv"):
            self.expect(path, self.real * (1 + 1j))
        for path in ("default", "own"):
            self.refused("matmul", path, "Armadillo")

    def test_npy(self):
        for kind in "b1 i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 c8 c16".split():
            values = {"f": self.real, "c": self.real + 1j * self.imaginary,
                      "u": np.abs(self.whole)}.get(kind[0], self.whole)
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
        for matrix in (self.real[:3], self.whole, self.real + 1j * self.imaginary,
                       self.real[:, :1]):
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
