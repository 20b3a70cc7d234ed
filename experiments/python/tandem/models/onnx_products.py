"""The ONNX operators whose products are counted. A rule gives a node's outputs and its layers."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import partial

import numpy as np

from .layers import Layer
from .onnx_node import Array, Node, blank, require
from .onnx_shapes import positions, windows

Counted = tuple[list[Array], list[Layer]]


def _conv(node: Node, weights: int = 1) -> Counted:
    """One row for each pixel of the output, as after im2col."""
    (images, channels, *image), (filters, depth, *kernel) = node[0].shape, node[weights].shape
    groups = node.get("group", 1)
    require(not node.get("channels_last"), "the channels come last")
    require(channels == depth * groups and filters % groups == 0, "the channels do not match")
    require(node.get("kernel_shape", kernel) == kernel, "the weights are not of kernel_shape")
    pixels = positions(node, image, kernel)
    layer = Layer(node.name, images * math.prod(pixels), depth * math.prod(kernel),
                  filters // groups, groups)
    return [blank([images, filters, *pixels])], [layer]


def _conv_transpose(node: Node) -> Counted:
    """One row for each pixel of the input, as before col2im: no inserted zero is multiplied."""
    (images, channels, *image), (depth, filters, *kernel) = node[0].shape, node[1].shape
    groups, same = node.get("group", 1), node.get("auto_pad", "").startswith("SAME")
    require(channels == depth and channels % groups == 0, "the channels do not match")
    extras = node.get("output_padding", [0] * len(image))
    pixels = [length * stride if same else (length - 1) * stride + span + extra - before - after
              for (length, span, stride, before, after), extra
              in zip(windows(node, image, kernel), extras)]
    pixels = node.get("output_shape", pixels)[-len(image):]
    layer = Layer(node.name, images * math.prod(image), channels // groups,
                  filters * math.prod(kernel), groups)
    return [blank([images, filters * groups, *pixels])], [layer]


def _matmul(node: Node, second: int = 1) -> Counted:
    require(not node.get("transBatchA") and not node.get("transBatchB"), "it transposes a batch")
    left, right = (array.swapaxes(-1, -2) if node.get(flag) and array.ndim > 1 else array
                   for array, flag in ((node[0], "transA"), (node[second], "transB")))
    rows, cols = left.shape[-2:-1], right.shape[1:][-1:]  # empty for a vector
    inner = left.shape[-1]
    require(inner == right.shape[-2:][0], "the inner lengths differ")
    stack = np.broadcast_shapes(left.shape[:-2], right.shape[:-2])
    shared = math.prod(right.shape[:-2]) == 1
    layer = Layer(node.name, math.prod(stack + rows if shared else rows), inner, math.prod(cols),
                  1 if shared else math.prod(stack))
    return [blank(stack + rows + cols)], [layer]


def _gemm(node: Node, second: int = 1) -> Counted:
    require(node[0].ndim == node[second].ndim == 2, "an operand is not a matrix")
    return _matmul(node, second)


def _packed_matmul(node: Node) -> Counted:
    (*rows, inner), cols = node[0].shape, node.attributes["N"]
    require(inner == node.get("K"), "the inner lengths differ")
    return [blank([*rows, cols])], [Layer(node.name, math.prod(rows), inner, cols)]


def _einsum(node: Node) -> Counted:
    """An index that both operands have is summed, or else it numbers the products."""
    terms, arrow, result = node.attributes["equation"].replace(" ", "").partition("->")
    require(len(node.inputs) == terms.count(",") + 1 == 2, "only two operands are counted")
    operands = []
    for term, array in zip(terms.split(","), node.operands()):
        # The axes of an ellipsis are named by digits, counted from its end.
        indices = term.replace("...", "9876543210"[10 - (array.ndim - len(term) + 3):])
        require(len(set(indices)) == len(indices) == array.ndim, "its indices repeat or do not fit")
        operands.append(dict(zip(indices, array.shape)))
    left, right = operands
    lengths = {i: np.broadcast_shapes(left.get(i, 1), right.get(i, 1))[0] for i in left | right}
    if not arrow:
        result = "..." + "".join(sorted(i for i in re.findall(r"\w", terms) if terms.count(i) == 1))
    result = result.replace("...", "".join(sorted(filter(str.isdigit, lengths), reverse=True)))

    def size(in_left: bool, in_right: bool, in_result: bool) -> int:
        return math.prod(length for i, length in lengths.items() if (in_left, in_right, in_result)
                         == (left.get(i) == length, right.get(i) == length, i in result))

    require(size(True, False, False) == size(False, True, False) == 1, "it sums one operand alone")
    layer = Layer(node.name, rows=size(True, False, True), inner=size(True, True, False),
                  cols=size(False, True, True), products=size(True, True, True))
    return [blank(lengths[i] for i in result)], [layer]


def _recurrent(node: Node) -> Counted:
    """All steps' inputs make one product. The state needs one at each step."""
    batch_first = node.get("layout", 0)
    steps, batch, width = (node[0].swapaxes(0, 1) if batch_first else node[0]).shape
    directions, gates, hidden = node[2].shape
    require(node[1].shape == (directions, gates, width), "the weights do not match the input")
    require(set(node.values(4)) <= {steps}, "its sequences differ in length")
    outputs, state = blank([steps, directions, batch, hidden]), blank([directions, batch, hidden])
    if batch_first:
        outputs, state = outputs.transpose(2, 0, 1, 3), state.swapaxes(0, 1)
    return [outputs, state, state], [
        Layer(f"{node.name} input", steps * batch, width, gates, directions),
        Layer(f"{node.name} state", batch, hidden, gates, steps * directions)]


def _attention(node: Node) -> Counted:
    def by_head(array: Array, heads: int) -> Array:
        if array.ndim == 4:
            return array
        return array.reshape(*array.shape[:2], heads, -1).swapaxes(1, 2)

    batch, heads, queries, depth = by_head(node[0], node.get("q_num_heads")).shape
    _, shared, keys, width = by_head(node[2], node.get("kv_num_heads")).shape
    keys += node[4].shape[2] if node.has(4) else 0
    result = [heads, queries, width] if node[0].ndim == 4 else [queries, heads * width]
    outputs = [[batch, *result], [batch, shared, keys, depth], [batch, shared, keys, width],
               [batch, heads, queries, keys]]
    return [blank(shape) for shape in outputs], [
        Layer(f"{node.name} scores", queries, depth, keys, batch * heads),
        Layer(f"{node.name} context", queries, keys, width, batch * heads)]


COUNTED: dict[str, Callable[[Node], Counted]] = {
    "Conv": _conv, "ConvInteger": _conv, "QLinearConv": partial(_conv, weights=3),
    "ConvTranspose": _conv_transpose, "Gemm": _gemm, "Einsum": _einsum, "Attention": _attention,
    "MatMul": _matmul, "MatMulInteger": _matmul, "QLinearMatMul": partial(_matmul, second=3),
    "RNN": _recurrent, "GRU": _recurrent, "LSTM": _recurrent,
    "com.microsoft.FusedConv": _conv, "com.microsoft.FusedGemm": _gemm,
    "com.microsoft.FusedMatMul": _matmul, "com.microsoft.QGemm": partial(_gemm, second=3),
    "com.microsoft.DynamicQuantizeMatMul": _matmul, "com.microsoft.MatMulIntegerToFloat": _matmul,
    "com.microsoft.MatMulNBits": _packed_matmul,
}
