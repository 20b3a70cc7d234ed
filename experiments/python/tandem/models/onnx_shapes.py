"""The ONNX operators that hold no matrix product, and the shapes of their outputs.

The onnx package's own inference is not used: it stops silently at operators newer than itself.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from .onnx_node import Array, Node, blank, folded, require

# ONNX's codes of the element types that shapes are computed in.
DTYPES = {1: "f4", 2: "u1", 3: "i1", 4: "u2", 5: "i2", 6: "i4", 7: "i8", 9: "?", 10: "f2",
          11: "f8", 12: "u4", 13: "u8"}

_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "Add": np.add, "Sub": np.subtract, "Mul": np.multiply, "Neg": np.negative, "Abs": np.abs,
    "Floor": np.floor, "Ceil": np.ceil, "Round": np.rint, "Sqrt": np.sqrt, "Where": np.where,
    "Equal": np.equal, "Less": np.less, "LessOrEqual": np.less_equal, "Greater": np.greater,
    "GreaterOrEqual": np.greater_equal, "Not": np.logical_not, "And": np.logical_and,
    "Or": np.logical_or, "Xor": np.logical_xor, "Reciprocal": np.reciprocal, "Mod": np.mod,
    "Min": lambda *xs: reduce(np.minimum, xs), "Max": lambda *xs: reduce(np.maximum, xs),
    "Pow": lambda a, b: np.float_power(a, b).astype(a.dtype),
    "Div": lambda a, b: a / b if a.dtype.kind == "f" else (a - np.fmod(a, b)) // b,
}


def _elementwise(node: Node) -> Array:
    if node.get("broadcast"):  # before opset 7, to the first operand's shape
        return blank(node[0].shape)
    operands = node.operands()
    shape = np.broadcast_shapes(*(operand.shape for operand in operands))
    compute = np.fmod if node.get("fmod") else _ARITHMETIC.get(node.operator)
    if compute is None:
        return blank(shape)
    return folded(shape, operands, lambda: compute(*operands))  # type: ignore[misc]


def _cast(node: Node) -> Array:
    like = node.inputs[1] if node.has(1) else None
    dtype = like.dtype if isinstance(like, np.ndarray) else DTYPES.get(node.get("to"), "V1")
    if np.dtype(dtype).kind == "V":
        return blank(node[0].shape)
    return folded(node[0].shape, [node[0]], lambda: node[0].astype(dtype))


def _constant(node: Node) -> Array:
    ((kind, value),) = node.attributes.items()
    return np.asarray(value, "f4" if "float" in kind else None)


def _filled(node: Node) -> Array:
    shape, value = node.values(0), node.get("value", np.zeros(1, "f4"))
    return folded(shape, [value], lambda: np.full(shape, value.item(), value.dtype))


def _range(node: Node) -> Array:
    (start,), (limit,), (step,) = (node.values(index) for index in range(3))
    length = max(0, math.ceil((limit - start) / step))
    return folded([length], [], lambda: (start + step * np.arange(length)).astype(node[0].dtype))


def _replaced(shape: Sequence[int], axis: int, lengths: Sequence[int]) -> list[int]:
    axis = range(len(shape))[axis]
    return [*shape[:axis], *lengths, *shape[axis + 1:]]


def _reshape(node: Node) -> Array:
    shape = [node[0].shape[axis] if length == 0 and not node.get("allowzero") else length
             for axis, length in enumerate(node.values(1, "shape"))]
    return node[0].reshape(shape)


def _flatten(node: Node) -> Array:
    shape, axis = node[0].shape, node.get("axis", 1)
    return node[0].reshape(math.prod(shape[:axis]), math.prod(shape[axis:]))


def _expand(node: Node) -> Array:
    shape = np.broadcast_shapes(node[0].shape, tuple(node.values(1)))
    return folded(shape, [node[0]], lambda: np.broadcast_to(node[0], shape))


def _tile(node: Node) -> Array:
    repeats = node.values(1)
    require(len(repeats) == node[0].ndim, "the repeats do not match the rank")
    shape = [length * times for length, times in zip(node[0].shape, repeats)]
    return folded(shape, [node[0]], lambda: np.tile(node[0], repeats))


def _concat(node: Node) -> Array:
    parts, axis = node.operands(), node.get("axis", 1)
    parts = [part for part in parts if part.shape != (0,)] or parts  # PyTorch's empty tensor
    require(len({tuple(_replaced(part.shape, axis, [])) for part in parts}) == 1,
            "the parts differ in another axis")
    shape = _replaced(parts[0].shape, axis, [sum(part.shape[axis] for part in parts)])
    return folded(shape, parts, lambda: np.concatenate(parts, axis))


def _split(node: Node) -> list[Array]:
    axis = node.get("axis", 0)
    length, sizes = node[0].shape[axis], node.values(1, "split")
    require(not sizes or sum(sizes) == length, "the parts do not add up")
    ends = np.cumsum(sizes or [-(-length // node.outputs)] * node.outputs)
    return np.split(node[0], ends[:-1], axis)


def _split_to_sequence(node: Node) -> Array:
    """A sequence is an array of arrays."""
    axis, sizes = node.get("axis", 0), node.values(1) or [1]
    listed = node.has(1) and node[1].ndim
    cuts = np.cumsum(sizes)[:-1] if listed else range(sizes[0], node[0].shape[axis], sizes[0])
    sequence = np.empty(len(cuts) + 1, object)
    for index, part in enumerate(np.split(node[0], cuts, axis)):
        sequence[index] = part if node.has(1) or node.get("keepdims", 1) else part.squeeze(axis)
    return sequence


def _slice(node: Node) -> Array:
    starts, ends = node.values(1, "starts"), node.values(2, "ends")
    axes, steps = node.values(3, "axes") or range(len(starts)), node.values(4) or [1] * len(starts)
    cuts = [slice(None)] * node[0].ndim
    for axis, start, end, step in zip(axes, starts, ends, steps):
        cuts[axis] = slice(max(start, -node[0].shape[axis]), end, step)
    return np.asarray(node[0][tuple(cuts)])


def _gather(node: Node) -> Array:
    data, indices, axis = node[0], node[1], node.get("axis", 0)
    shape = _replaced(data.shape, axis, indices.shape)
    return folded(shape, [data, indices], lambda: np.take(data, indices, axis))


def _gather_nd(node: Node) -> Array:
    *outer, depth = node[1].shape
    return blank([*outer, *node[0].shape[node.get("batch_dims", 0) + depth:]])


def _reduce(node: Node) -> Array:
    data, keep = node[0], bool(node.get("keepdims", 1))
    given = [node.get("axis", 0)] if node.operator.startswith("Arg") else node.values(1, "axes")
    if not given and node.get("noop_with_empty_axes"):
        return blank(data.shape)
    axes = tuple(range(data.ndim)[axis] for axis in given or range(data.ndim))
    shape = [1 if axis in axes else length
             for axis, length in enumerate(data.shape) if keep or axis not in axes]
    if node.operator != "ReduceProd":
        return blank(shape)
    return folded(shape, [data], lambda: data.prod(axes))


def _pad(node: Node) -> Array:
    shape, pads = list(node[0].shape), node.values(1, "pads") or node.attributes["paddings"]
    axes = node.values(3) or range(len(shape))
    require(len(pads) == 2 * len(axes), "the pads do not match the axes")
    for axis, before, after in zip(axes, pads, pads[len(axes):]):
        shape[axis] += before + after
    return blank(shape)


def _resize(node: Node) -> Array:
    shape, sizes = list(node[0].shape), node.values(3)
    cropped = node.get("coordinate_transformation_mode") == "tf_crop_and_resize" and not sizes
    if cropped or node.get("keep_aspect_ratio_policy", "stretch") != "stretch":
        raise node.without_rule()
    axes = node.get("axes", range(len(shape)))
    scales = [] if sizes else node.values(2 if len(node.inputs) > 2 else 1, "scales")
    require(len(sizes or scales) == len(axes), "the scales or sizes do not match the axes")
    # In single precision, as the runtimes do: 10 × 0.7 gives 7, and would give 6 in double.
    sizes = sizes or [int(np.float32(shape[a]) * np.float32(s)) for a, s in zip(axes, scales)]
    for axis, size in zip(axes, sizes):
        shape[axis] = size
    return blank(shape)


def windows(node: Node, image: Sequence[int], kernel: Sequence[int]) -> list[tuple[int, ...]]:
    """For each axis of the image: its length, the dilated kernel's, the stride and both pads."""
    rank = len(image)
    strides, dilations = (node.get(name) or [1] * rank for name in ("strides", "dilations"))
    pads = node.get("auto_pad") != "VALID" and node.get("pads") or [0] * (2 * rank)
    require(len(kernel) == len(strides) == len(dilations) == len(pads) / 2 == rank > 0
            and min(*kernel, *strides, *dilations) > 0, "the window does not match the image")
    spans = [(size - 1) * dilation + 1 for size, dilation in zip(kernel, dilations)]
    return list(zip(image, spans, strides, pads, pads[rank:]))


def positions(node: Node, image: Sequence[int], kernel: Sequence[int]) -> list[int]:
    """How many places a sliding window takes along each axis."""
    counts = []
    for length, span, stride, before, after in windows(node, image, kernel):
        room = length + before + after - span
        if node.get("auto_pad", "").startswith("SAME"):
            room = length - 1
        elif node.get("ceil_mode"):  # no window may start in the far padding
            room = min(room + stride - 1, length + before - 1)
        require(room >= 0, "the window is larger than the image")
        counts.append(room // stride + 1)
    return counts


def _pool(node: Node) -> list[Array]:
    if node.get("channels_last"):
        raise node.without_rule()
    shape = node[0].shape
    image = positions(node, shape[2:], node.get("kernel_shape", shape[2:]))
    return [blank([*shape[:2], *image])] * 2


def _shuffle(node: Node) -> Array:
    (images, channels, height, width), side = node[0].shape, node.attributes["blocksize"]
    if node.operator == "DepthToSpace":
        return blank(node[0].shape).reshape(images, channels // side**2, height * side, -1)
    return blank(node[0].shape).reshape(images, channels * side**2, height // side, width // side)


def _one_hot(node: Node) -> Array:
    shape = list(node[0].shape)
    shape.insert(range(len(shape) + 1)[node.get("axis", -1)], int(node.values(1)[0]))
    return blank(shape)


def _shape(node: Node) -> Array:
    return np.array(node[0].shape[node.get("start", 0):node.get("end")], "i8")


def _quantised_pair(node: Node) -> Array:
    return blank(np.broadcast_shapes(node[0].shape, node[3].shape))


def _skip_normalisation(node: Node) -> list[Array]:
    tokens = node[0].shape[:-1]
    return [blank(node[0].shape), blank([*tokens, 1]), blank([*tokens, 1]), blank(node[0].shape)]


_SAME_SHAPE = """
    Acos Acosh Asin Asinh Atan Atanh BatchNormalization Bernoulli BitCast BitwiseNot Celu Clip Cos
    Cosh CumProd CumSum DequantizeLinear Elu Erf Exp EyeLike Gelu GroupNormalization HardSigmoid
    HardSwish Hardmax InstanceNormalization IsInf IsNaN LRN LayerNormalization LeakyRelu Log
    LogSoftmax LpNormalization MeanVarianceNormalization Mish PRelu QuantizeLinear RMSNormalization
    RandomNormalLike RandomUniformLike Relu ReverseSequence RotaryEmbedding Scatter ScatterElements
    ScatterND Selu Shrink Sigmoid Sign SimplifiedLayerNormalization Sin Sinh Softmax Softplus
    Softsign Swish Tan Tanh TensorScatter ThresholdedRelu Trilu com.microsoft.BiasGelu
    com.microsoft.DequantizeLinear com.microsoft.FastGelu com.microsoft.Gelu
    com.microsoft.QLinearLeakyRelu com.microsoft.QLinearSigmoid com.microsoft.QLinearSoftmax
    com.microsoft.QuantizeLinear com.microsoft.QuickGelu"""
_BROADCAST = "BitShift BitwiseAnd BitwiseOr BitwiseXor Mean Sum"
_REDUCTIONS = """
    ArgMax ArgMin ReduceL1 ReduceL2 ReduceLogSum ReduceLogSumExp ReduceMax ReduceMean ReduceMin
    ReduceProd ReduceSum ReduceSumSquare"""
_POOLS = "AveragePool GlobalAveragePool GlobalLpPool GlobalMaxPool LpPool MaxPool"
_WITHOUT_RULE = """
    CenterCropPad Col2Im Compress ConcatFromSequence MaxRoiPool MaxUnpool Multinomial
    NegativeLogLikelihoodLoss NonMaxSuppression NonZero Optional OptionalGetElement
    OptionalHasElement SequenceConstruct SequenceEmpty SequenceErase SequenceInsert
    SequenceLength SoftmaxCrossEntropyLoss Unique If Loop Scan SequenceMap"""

# A rule gives the first output, or a list of the first few. The others' shapes are unknown.
# Control flow is listed because the walk refuses it wherever its body has a product.
PRODUCT_FREE: dict[str, Callable[[Node], Array | list[Array]]] = {
    **dict.fromkeys(_SAME_SHAPE.split(), lambda node: blank(node[0].shape)),
    **dict.fromkeys([*_ARITHMETIC, *_BROADCAST.split()], _elementwise),
    **dict.fromkeys(_REDUCTIONS.split(), _reduce),
    **dict.fromkeys(_POOLS.split(), _pool),
    **dict.fromkeys(_WITHOUT_RULE.split(), lambda node: []),
    "Cast": _cast, "CastLike": _cast, "Concat": _concat, "Constant": _constant,
    "ConstantOfShape": _filled, "DepthToSpace": _shuffle, "Expand": _expand, "Flatten": _flatten,
    "Gather": _gather, "GatherND": _gather_nd, "OneHot": _one_hot, "Pad": _pad, "Range": _range,
    "Reshape": _reshape, "Resize": _resize, "Shape": _shape, "Slice": _slice,
    "SpaceToDepth": _shuffle, "Split": _split, "Tile": _tile, "Upsample": _resize,
    "Dropout": lambda node: [blank(node[0].shape)] * 2,
    "DynamicQuantizeLinear": lambda node: [blank(node[0].shape), blank([]), blank([])],
    "GatherElements": lambda node: blank(node[1].shape),
    "GridSample": lambda node: blank(node[0].shape[:2] + node[1].shape[1:-1]),
    "Identity": lambda node: node[0],
    "RandomNormal": lambda node: blank(node.get("shape")),
    "RandomUniform": lambda node: blank(node.get("shape")),
    "RoiAlign": lambda node: blank([node[1].shape[0], node[0].shape[1],
                                    node.get("output_height", 1), node.get("output_width", 1)]),
    "SequenceAt": lambda node: np.asarray(node[0][node.values(1)[0]]),
    "SplitToSequence": _split_to_sequence,
    "Size": lambda node: np.array(node[0].size, "i8"),
    "Squeeze": lambda node: node[0].squeeze(tuple(node.values(1, "axes")) or None),
    "TopK": lambda node: [blank(_replaced(node[0].shape, node.get("axis", -1),
                                          node.values(1, "k")))] * 2,
    "Transpose": lambda node: node[0].transpose(node.get("perm")),
    "Unsqueeze": lambda node: np.expand_dims(node[0], node.values(1, "axes")),
    "com.microsoft.QLinearAdd": _quantised_pair, "com.microsoft.QLinearMul": _quantised_pair,
    "com.microsoft.QLinearAveragePool": _pool, "com.microsoft.QLinearGlobalAveragePool": _pool,
    "com.microsoft.SkipLayerNormalization": _skip_normalisation,
    "com.microsoft.SkipSimplifiedLayerNormalization": _skip_normalisation,
}
