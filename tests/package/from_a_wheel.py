"""Every way into the package, from an installed wheel, against the program TANDEM_PROGRAM."""
import importlib.metadata
import json
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import onnx
from onnx import helper

import tandem


def program(*words):
    command = [os.environ["TANDEM_PROGRAM"], *map(str, words), "--format=json"]
    return [json.loads(line) for line in subprocess.check_output(command).splitlines()]


def same_counts(record, *words):
    [theirs] = program("run", *words)
    return ((record.tcu.time, record.weak.time, record.em.ios)
            == (theirs["tcu"]["time"], theirs["weak"]["time"], theirs["em"]["ios"]))


package = Path(tandem.__file__).parent
assert package.is_relative_to(sys.prefix)
assert (package / "py.typed").exists() and (package / "_core.pyi").exists()
assert importlib.metadata.version("tandem") == tandem.__version__
assert all(getattr(tandem, name).__doc__ for name in tandem.__all__)

graph = nx.karate_club_graph()
nx.write_gml(graph, "graph.gml")
r = tandem.run("closure", graph, m=16)
assert same_counts(r, "closure", "graph.gml", "--m=16") and r.to_dict()["verified"]
assert r.result["reachable_pairs"] == r.answer.sum() == 34**2

a = np.arange(400.0).reshape(20, 20)
np.save("a.npy", a)
assert (list(tandem.compare("matmul", a, a).ios)
        == [x["em"]["ios"] for x in program("compare", "matmul", "a.npy", "a.npy")])
frame = tandem.sweep(algorithm=["matmul", "strassen"], size=[64, 128], m=[16, 64])
assert list(frame.ios)[7:] == [program("run", "strassen", "--size=128", "--m=64")[0]["em"]["ios"]]
assert tandem.formula("matmul")["tcu_time"].subs(dict(N=64, s=16, l=100)) == 30272

x, w, y = (helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, shape)
           for name, shape in dict(x=[5, 70], w=[70, 30], y=[5, 30]).items())
onnx.save(helper.make_model(helper.make_graph(
    [helper.make_node("MatMul", ["x", "w"], ["y"])], "one", [x, w], [y])), "model.onnx")
Path("model.csv").write_text("Layer,M,N,K\none,5,30,70\n")
assert same_counts(tandem.run("network", "model.onnx", count_only=True), "network", "model.csv")
Path("config.json").write_text(json.dumps(dict(
    model_type="llama", hidden_size=8, intermediate_size=20, num_attention_heads=2,
    num_hidden_layers=1, vocab_size=50)))
r = tandem.run("network", "config.json", tokens=2048, count_only=True)
assert r.result["multiply_adds"] == 2048 * 8 * (4 * 8 + 2 * 2048 + 3 * 20 + 50)


@tandem.algorithm("matrix-product")
def strips(machine, a, b, c):
    for j in machine.tiles(c.shape[1]):
        for k in machine.tiles(a.shape[1]):
            (machine.multiply_add if k.start else machine.multiply)(a[:, k], b[k, j], c[:, j])


@tandem.problem(inputs={"A": "N K"}, output="K K")
def gram(a):
    return a.T @ a


@tandem.reduction(gram, to="matrix-product")
def by_product(machine, solve, a, g):
    solve(a.T, a, g)


assert same_counts(tandem.run(strips, size=64), "matmul", "--size=64")
assert same_counts(tandem.run(by_product, size=64, via="strassen"), "strassen", "--size=64")

# Only NumPy and pandas are required.
subprocess.run([sys.executable, "-c", """
import sys
sys.modules.update(dict.fromkeys("scipy sympy networkx igraph onnx matplotlib".split()))
import tandem
assert len(tandem.compare("closure", [[0, 1, 1], [1, 0, 0], [0, 0, 0]])) > 1
assert tandem.formula("matmul", m=4).formulas.ios
"""], check=True)
