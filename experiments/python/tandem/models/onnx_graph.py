"""Walks an ONNX graph node by node, carrying shapes forward and collecting the products."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable, Mapping, MutableMapping
from typing import Any

import numpy as np

from ..errors import InputError
from .layers import Layer, Model, merged
from .onnx_inputs import Declared, bind_inputs, declared_shape
from .onnx_node import Node, Tensor, Unknown, blank, folded, require
from .onnx_products import COUNTED
from .onnx_shapes import DTYPES, PRODUCT_FREE

Scope = MutableMapping[str, Tensor]

# What NumPy and the rules raise at operands or attributes that do not fit together.
_MISFITS = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError)


def parse_onnx(content: bytes) -> Any:
    try:
        import onnx
    except ImportError:
        raise InputError("reading ONNX needs the onnx package; install it with "
                         "`pip install onnx` or `apt install python3-onnx`") from None
    try:
        return onnx.ModelProto.FromString(content)
    except MemoryError:
        raise
    except Exception:  # which kind depends on protobuf's back end
        raise InputError("it is damaged, or not ONNX; export or fetch it again") from None


def read_graph(model: Any, tokens: int | None, batch: int | None,
               shapes: Mapping[str, Any]) -> Model:
    try:
        return _read_graph(model, tokens, batch, shapes)
    except InputError:
        raise
    except (RecursionError, *_MISFITS) as error:
        raise InputError(f"the graph is damaged ({error}); export or fetch it again") from error


def _read_graph(model: Any, tokens: int | None, batch: int | None,
                shapes: Mapping[str, Any]) -> Model:
    graph = model.graph
    if not graph.node or not model.opset_import and model.ir_version >= 3:
        raise InputError("it is cut short, or has no graph; export or fetch it again")
    weights = _initialisers(graph)
    inputs = {info.name: declared_shape(info) for info in graph.input if info.name not in weights}
    tensors, lengths = bind_inputs(inputs, tokens, batch, shapes)

    # The shapes that a file stores hold only for the inputs that it was saved with.
    as_saved = (not shapes and set(lengths.values()) <= {1}
                and not any(isinstance(tensor, Unknown) for tensor in tensors.values()))
    stored = {info.name: declared_shape(info) for info in (*graph.value_info, *graph.output)}
    walk = _Walk(model.functions, stored if as_saved else {}, lengths)
    walk.run(graph.node, {**weights, **tensors}, {})

    layers = merged(walk.layers, join_names=False)
    given = {**lengths, **{name: list(shapes[name]) for name in inputs
                           if name in shapes and name not in lengths}}
    notes = [f"read as ONNX: {sum(layer.count for layer in layers)} layers with products"
             + "".join(f", {name} = {value}" for name, value in given.items())]
    if trusted := [name for name, before in walk.trusted if before < len(walk.layers)]:
        notes.append(f"warning: the shape of {trusted[0]!r} cannot be worked out, "
                     "so shapes stored in the file are taken on trust")
    return Model(layers, notes)


def _array(tensor: Any) -> Tensor:
    from onnx.numpy_helper import to_array
    if tensor.data_location == tensor.EXTERNAL or tensor.data_type not in DTYPES:
        return blank(tensor.dims)
    try:
        return folded(tensor.dims, [], lambda: to_array(tensor))
    except ValueError:  # the values were stripped
        return blank(tensor.dims)


def _initialisers(graph: Any) -> dict[str, Tensor]:
    return {**{tensor.name: _array(tensor) for tensor in graph.initializer},
            **{sparse.values.name: blank(sparse.dims) for sparse in graph.sparse_initializer}}


def _attribute(proto: Any) -> Any:
    from onnx.helper import get_attribute_value
    if proto.HasField("t"):
        return _array(proto.t)
    if proto.HasField("sparse_tensor"):
        return blank(proto.sparse_tensor.dims)
    if proto.HasField("s"):
        return proto.s.decode(errors="replace")
    require(proto.type, f"attribute {proto.name!r} has no type")
    return get_attribute_value(proto)


def _operator(domain: str, name: str) -> str:
    return name if domain in ("", "ai.onnx") else f"{domain}.{name}"


class _Walk:
    def __init__(self, functions: Iterable[Any], stored: dict[str, Declared],
                 lengths: Mapping[str, int]) -> None:
        self.layers: list[Layer] = []
        self.trusted: list[tuple[str, int]] = []  # a tensor, and how many layers came before it
        self._stored = {name: tuple(lengths.get(str(dim), dim) for dim in shape)
                        for name, shape in stored.items() if shape}
        self._functions: dict[tuple[str, str], Any] = {}
        for function in functions:
            key = _operator(function.domain, function.name), getattr(function, "overload", "")
            if self._functions.setdefault(key, function) is not function:
                raise InputError(f"function {function.name!r} is overloaded; install a newer onnx")

    def run(self, nodes: Iterable[Any], scope: Scope, arguments: Mapping[str, Any],
            prefix: str = "") -> None:
        """Adds the nodes' outputs to `scope`. `arguments` are the calling node's attributes."""
        for proto in nodes:
            node = self._node(proto, scope, arguments, prefix)
            function = self._function(proto)
            if function is not None:
                outputs = self._call(function, node)
            else:
                self._check(proto, node)
                outputs = self._apply(node, scope, arguments)
            for index, name in enumerate(proto.output):
                tensor = outputs[index] if index < len(outputs) else node.without_rule()
                scope[name] = tensor if prefix else self._reconciled(name, tensor)

    def _node(self, proto: Any, scope: Scope, arguments: Mapping[str, Any], prefix: str) -> Node:
        name = f"{prefix}{proto.name or next(iter(proto.output), proto.op_type)}"
        attributes = {}
        for attribute in proto.attribute:
            reference = attribute.ref_attr_name
            if reference and reference not in arguments:
                raise InputError(f"node {name!r} needs the default of {reference!r}, which cannot "
                                 "be read; install a newer onnx")
            value = arguments[reference] if reference else _attribute(attribute)
            if value is not None:
                attributes[attribute.name] = value
        for missing in (key for key in proto.input if key and key not in scope):
            scope[missing] = self._reconciled(missing, Unknown(
                f"nothing before node {name!r} gives {missing!r}; export the model again"))
        return Node(name, _operator(proto.domain, proto.op_type),
                    [scope[key] if key else None for key in proto.input], attributes,
                    len(proto.output))

    def _function(self, proto: Any) -> Any:
        key = _operator(proto.domain, proto.op_type), getattr(proto, "overload", "")
        return self._functions.get(key)

    def _call(self, function: Any, node: Node) -> list[Tensor]:
        scope: dict[str, Any] = dict.fromkeys(function.input)
        scope.update(zip(function.input, node.inputs))
        defaults = {a.name: _attribute(a) for a in getattr(function, "attribute_proto", [])}
        arguments = {**dict.fromkeys(function.attribute), **defaults, **node.attributes}
        self.run(function.node, scope, arguments, f"{node.name}/")
        return [node.without_rule() if scope.get(name) is None else scope[name]
                for name in function.output]

    def _check(self, proto: Any, node: Node) -> None:
        """Refuses a node that may hold products which would not be counted."""
        if node.operator not in COUNTED and node.operator not in PRODUCT_FREE:
            raise InputError(f"{node} may hold products that are not counted; "
                             "export the model with standard operators such as MatMul and Conv")
        for inner in self._nested(proto):
            operator = _operator(inner.domain, inner.op_type)
            if operator not in PRODUCT_FREE and self._function(inner) is None:
                raise InputError(f"{node} holds {inner.name or operator!r}, whose products cannot "
                                 "be counted there; export the model without control flow")

    def _nested(self, proto: Any) -> Iterable[Any]:
        function = self._function(proto)
        graphs = [graph for a in proto.attribute for graph in (a.g, *a.graphs)]
        for body in graphs if function is None else [function, *graphs]:
            for inner in body.node:
                yield inner
                yield from self._nested(inner)

    def _apply(self, node: Node, scope: Scope, arguments: Mapping[str, Any]) -> list[Tensor]:
        try:
            if node.operator in COUNTED:
                outputs, layers = COUNTED[node.operator](node)
                self.layers += layers
                return [*outputs]
            if node.operator == "If":
                branch = node.attributes["then_branch" if node.values(0)[0] else "else_branch"]
                inner = ChainMap(_initialisers(branch), scope)
                self.run(branch.node, inner, arguments, f"{node.name}/")
                return [inner[output.name] for output in branch.output]
            result = PRODUCT_FREE[node.operator](node)
            return [*result] if isinstance(result, list) else [result]
        except InputError:
            raise
        except Unknown as unknown:
            if node.operator in COUNTED:
                raise InputError(f"{node} needs a shape that is unknown: {unknown}") from None
            return [unknown] * node.outputs
        except _MISFITS as error:
            self._stored.clear()
            shapes = [list(array.shape) for array in node.inputs if isinstance(array, np.ndarray)]
            fault = (f"{node} cannot take {', '.join(map(str, shapes))} ({error}); "
                     "give shapes that the model allows, or export it again")
            if node.operator in COUNTED:
                raise InputError(fault) from None
            return [Unknown(fault)] * node.outputs

    def _reconciled(self, name: str, tensor: Tensor) -> Tensor:
        """The stored shape stands in for an unknown one, until any is found to be stale."""
        stored = self._stored.get(name, ())
        lengths = [dim for dim in stored if isinstance(dim, int)]
        if not stored or len(lengths) < len(stored):
            return tensor
        if isinstance(tensor, Unknown):
            self.trusted.append((name, len(self.layers)))
            return blank(lengths)
        if tensor.shape != stored:
            self._stored.clear()
        return tensor
