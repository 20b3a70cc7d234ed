"""The products of ONNX graphs, held to sizes worked out from the operators' definitions."""

import os
import re
import sys
from pathlib import Path

import numpy as np
import pytest

from tandem.errors import InputError
from tandem.models import is_model, read_model

onnx = pytest.importorskip("onnx")
helper = pytest.importorskip("onnx.helper")
numpy_helper = pytest.importorskip("onnx.numpy_helper")


def node(operator, inputs, outputs, **attributes):
    return helper.make_node(operator, inputs.split(" ") if inputs else [], outputs.split(),
                            **attributes)


def infos(shapes):
    return [helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, shape)
            for name, shape in shapes.items()]


def model(nodes, inputs, stored=None, **constants):
    tensors = [numpy_helper.from_array(np.array(value), name)
               for name, value in constants.items()]
    return helper.make_model(helper.make_graph(nodes, "graph", infos(inputs), [], tensors,
                                               value_info=infos(stored or {})))


def sizes(source, **options):
    return [(layer.rows, layer.inner, layer.cols, layer.products, layer.count)
            for layer in read_model(source, **options).layers]


def refused(source, *words, **options):
    with pytest.raises(InputError, match=".*".join(map(re.escape, words))):
        read_model(source, **options)


def linear(shape, **more):
    return model([node("MatMul", "x w", "y", name="dense")], {"x": shape, "w": [4, 5]}, **more)


@pytest.mark.parametrize("operator, left, right, attributes, expected", [
    ("Conv", [2, 3, 8, 8], [5, 3, 3, 3], {}, (72, 27, 5, 1)),
    ("Conv", [1, 6, 9], [4, 3, 3], {"group": 2, "dilations": [2]}, (5, 9, 2, 2)),
    ("Conv", [1, 1, 7, 7], [2, 1, 3, 3], {"strides": [2, 1], "pads": [1, 0, 1, 1]}, (24, 9, 2, 1)),
    ("Conv", [1, 2, 5, 6, 7], [3, 2, 3, 3, 3], {"strides": [2] * 3, "auto_pad": "SAME_UPPER"},
     (36, 54, 3, 1)),
    ("ConvInteger", [1, 3, 4, 4], [5, 3, 2, 2], {}, (9, 12, 5, 1)),
    ("ConvTranspose", [1, 6, 4, 4], [6, 5, 2, 2], {"group": 2, "strides": [2, 2]}, (16, 3, 20, 2)),
    ("Gemm", [3, 2], [5, 3], {"transA": 1, "transB": 1}, (2, 3, 5, 1)),
    ("MatMul", [7, 2, 3], [3, 5], {}, (14, 3, 5, 1)),
    ("MatMul", [7, 1, 2, 3], [4, 3, 5], {}, (2, 3, 5, 28)),
    ("MatMul", [3], [4, 3, 5], {}, (1, 3, 5, 4)),
    ("MatMul", [4, 2, 3], [3], {}, (8, 3, 1, 1)),
    ("FusedMatMul", [7, 2, 3], [7, 5, 3], {"transB": 1, "domain": "com.microsoft"}, (2, 3, 5, 7)),
    ("Einsum", [2, 7, 4, 3], [2, 7, 5, 3], {"equation": "...qd, ...kd -> ...qk"}, (4, 3, 5, 14)),
    ("Einsum", [2, 3], [3, 5], {"equation": "ij,jk"}, (2, 3, 5, 1)),
])
def test_one_product(operator, left, right, attributes, expected):
    graph = model([node(operator, "a b", "c", **attributes)], {"a": left, "b": right})
    assert sizes(graph) == [(*expected, 1)]


def test_quantised_weights_are_the_fourth_input():
    graph = model([node("QLinearMatMul", "a s s b s s s s", "c")],
                  {"a": [2, 3], "b": [3, 5], "s": []})
    assert sizes(graph) == [(2, 3, 5, 1, 1)]


def test_lstm():
    graph = model([node("LSTM", "x w r", "y", direction="bidirectional")],
                  {"x": [7, 3, 4], "w": [2, 20, 4], "r": [2, 20, 5]})
    assert sizes(graph) == [(21, 4, 20, 2, 1), (3, 5, 20, 14, 1)]


def test_attention():
    graph = model([node("Attention", "q k v", "y", q_num_heads=4, kv_num_heads=2)],
                  {"q": [2, 7, 12], "k": [2, 9, 6], "v": [2, 9, 10]})
    assert sizes(graph) == [(7, 3, 9, 8, 1), (7, 9, 5, 8, 1)]


@pytest.mark.parametrize("step, constants, rows, inner", [
    (node("Gelu", "x", "y"), {}, 60, 10),
    (node("RMSNormalization", "x c", "y"), {"c": [1.0]}, 60, 10),
    (node("ReduceMean", "x c", "y", keepdims=0), {"c": [-1]}, 6, 10),
    (node("Split", "x", "a b y", axis=-1, num_outputs=3), {}, 60, 2),
    (node("Pad", "x c  d", "y"), {"c": [1, 2], "d": [-1]}, 60, 13),
    (node("Slice", "x a b a a", "y"), {"a": [-1], "b": [3]}, 60, 6),
    (node("Resize", "x  c", "y"), {"c": np.float32([1, 1, 2, 0.7])}, 120, 7),
    (node("MaxPool", "x", "y", kernel_shape=[3, 3], strides=[2, 2], ceil_mode=1), {}, 30, 5),
    (node("MaxPool", "x", "y", kernel_shape=[1, 1], strides=[2, 2], ceil_mode=1), {}, 30, 5),
    (node("Reshape", "x c", "y"), {"c": [0, -1]}, 2, 300),
])
def test_shapes_are_carried(step, constants, rows, inner):
    graph = model([step, node("MatMul", "y w", "z")], {"x": [2, 3, 10, 10], "w": [inner, 1]},
                  **constants)
    assert sizes(graph) == [(rows, inner, 1, 1, 1)]


def test_arithmetic_on_shapes():
    graph = model([node("Shape", "x", "shape"), node("Constant", "", "one", value_int=1),
                   node("Gather", "shape one", "tokens"), node("Div", "tokens two", "half"),
                   node("Unsqueeze", "half zero", "rows"), node("Identity", "rest", "cols"),
                   node("Concat", "rows cols", "target", axis=0), node("Reshape", "x target", "y"),
                   node("Transpose", "y", "t"), node("MatMul", "y t", "z")],
                  {"x": ["n", "seq", 4]}, two=2, zero=[0], rest=[-1])
    assert sizes(graph, tokens=6, batch=5) == [(3, 40, 3, 1, 1)]


def test_local_function():
    body = node("Gemm", "a b", "c", name="gemm")
    body.attribute.add(name="transB", ref_attr_name="flip", type=onnx.AttributeProto.INT)
    graph = model([node("Dense", "x w", "y", domain="local", flip=1, name="first"),
                   node("Dense", "y w", "z", domain="local")], {"x": [2, 3], "w": [5, 3]})
    graph.functions.append(helper.make_function("local", "Dense", ["a", "b"], ["c"], [body], [],
                                                ["flip"]))
    assert sizes(graph) == [(2, 3, 5, 1, 1), (2, 5, 3, 1, 1)]
    assert read_model(graph).layers[0].name == "first/gemm"


def test_equal_layers_merge_and_names_differ():
    graph = model([node("MatMul", "x w", "a", name="p\n"), node("MatMul", "a v", "b", name="p\n"),
                   node("MatMul", "x w", "c", name="q")], {"x": [2, 3], "w": [3, 4], "v": [4, 5]})
    assert [(layer.name, layer.count) for layer in read_model(graph).layers] == [
        ("p?", 2), ("p? (2)", 1)]


def test_open_dimensions():
    graph = linear(["n", "seq", 4])
    assert sizes(graph, tokens=7) == sizes(graph, shapes={"seq": 7}) == [(7, 4, 5, 1, 1)]
    assert sizes(graph, tokens=7, batch=3) == sizes(graph, shapes={"x": (3, 7, 4)})
    assert "n = 1" in read_model(graph, tokens=7).notes[0]
    assert sizes(linear([None, 4]), batch=3) == [(3, 4, 5, 1, 1)]
    assert "seq = 7" in read_model(linear(["seq", "batch", 4]), tokens=7).notes[0]
    refused(graph, "'dense'", "unknown", "'seq'", "tokens")
    refused(linear(None), "'dense'", "'x' has no shape")


@pytest.mark.parametrize("shape, options, words", [
    ([1, 4], {"batch": 2}, "batch does not apply"),
    (["n", 4], {"tokens": 2}, "tokens needs"),
    (["n", "h", "v", 4], {"tokens": 2}, "['h', 'v']"),
    (["n", 4], {"batch": 0}, "batch is 0"),
    (["n", 4], {"shapes": {"m": 2}}, "shapes has 'm'"),
    (["n", 4], {"shapes": {"x": [4]}}, "give 2 lengths"),
    (["n", 4], {"shapes": {"x": [2, 4], "n": 3}}, "both 2 and 3"),
    (["n", 4], {"shapes": {"x": [2, 3]}}, "inner lengths differ"),
])
def test_bad_options(shape, options, words):
    refused(linear(shape), words, **options)


def test_stored_shapes_never_override():
    nodes = [node("Relu", "x", "r"), node("MatMul", "r w", "y", name="dense")]
    graph = model(nodes, {"x": [1, 4], "w": [4, 5]}, {"r": [1, 4]})
    assert sizes(graph, shapes={"x": [6, 4]}) == [(6, 4, 5, 1, 1)]
    refused(model(nodes, {"x": [1, "seq", 4], "w": [4, 5]}, {"r": [1, 8, 4]}), "'dense'", "seq")


def test_shape_that_depends_on_data():
    nodes = [node("Compress", "x keep", "r", axis=0, name="pick"),
             node("MatMul", "r w", "y", name="dense")]
    inputs = {"x": [9, 4], "keep": [9], "w": [4, 5]}
    refused(model(nodes, inputs), "'dense'", "'pick'")
    stored = model(nodes, inputs, {"r": [3, 4]})
    assert sizes(stored) == [(3, 4, 5, 1, 1)]
    assert read_model(stored).notes[1].startswith("warning: ")
    refused(stored, "'dense'", "'pick'", shapes={"x": [20, 4]})


@pytest.mark.parametrize("last", [
    node("Mystery", "y", "z", name="last"),
    node("Relu", "y", "z", name="last", domain="vendor"),
    node("Einsum", "y y y", "z", name="last", equation="ij,ik,il->jkl"),
    node("Loop", "y", "z", name="last",
         body=helper.make_graph([node("MatMul", "x w", "p")], "body", [], [])),
])
def test_uncounted_products_are_refused(last):
    graph = linear([2, 4])
    graph.graph.node.append(last)
    refused(graph, "node 'last'")


def test_files(tmp_path, monkeypatch):
    graph = model([node("MatMul", "x w", "y")], {"x": [2, 4]})
    weights = graph.graph.initializer.add(name="w", dims=[4, 5], data_type=1, data_location=1)
    weights.external_data.add(key="location", value="absent.bin")
    path = tmp_path / "model.bin"
    path.write_bytes(graph.SerializeToString())
    assert is_model(path) and is_model(graph)
    assert sizes(path) == [(2, 4, 5, 1, 1)]
    path.write_bytes(graph.SerializeToString()[:30])
    refused(path, f"{path}: ", "damaged")
    monkeypatch.setitem(sys.modules, "onnx", None)
    refused(path, "pip install onnx")


@pytest.mark.skipif("TANDEM_TEST_DATA" not in os.environ, reason="needs TANDEM_TEST_DATA")
def test_published_models():
    folder = Path(os.environ["TANDEM_TEST_DATA"], "models")
    expected = re.findall(r"(\S+\.onnx)\t(\d+)", (folder / "expected.tsv").read_text())
    assert expected
    for name, total in expected:
        assert sum(p * r * q * k * n for p, r, q, k, n in sizes(folder / name)) == int(total), name
