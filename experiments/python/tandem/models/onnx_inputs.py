"""The shapes of an ONNX graph's inputs, from the file and from the options."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, Optional, Union

from ..errors import InputError
from .layers import whole_number
from .onnx_node import Tensor, Unknown, blank

# Each dimension is a length or a name. None stands for a shape of unknown rank.
Declared = Optional[list[Union[int, str]]]


def declared_shape(info: Any) -> Declared:
    """A dimension that the file leaves unset is named as in "image[2]"."""
    if not info.type.tensor_type.HasField("shape"):
        return None
    return [dim.dim_value if dim.dim_value > 0
            else f"{info.name}[{axis}]" if dim.dim_param in ("", "?", "-1", "None")
            else str(dim.dim_param) for axis, dim in enumerate(info.type.tensor_type.shape.dim)]


def bind_inputs(inputs: dict[str, Declared], tokens: int | None, batch: int | None,
                shapes: Mapping[str, Any]) -> tuple[dict[str, Tensor], dict[str, int]]:
    """The inputs' tensors, and the length of each named dimension."""
    names = list(dict.fromkeys(dim for shape in inputs.values() for dim in shape or []
                               if isinstance(dim, str)))
    inputs, lengths = _apply_shapes(inputs, names, shapes)

    batches = [name for name in _batch_names(inputs, names) if name not in lengths]
    firsts = {shape[0] for shape in inputs.values() if shape}
    if batch and not batches and {lengths.get(str(dim), dim) for dim in firsts} != {batch}:
        raise InputError("batch does not apply, as no input leaves its batch open; "
                         "drop it, or give an input's whole shape in shapes")
    lengths.update(dict.fromkeys(batches, batch or 1))

    unset = [name for name in names if name not in lengths]
    if tokens and len(unset) != 1:
        raise InputError(f"tokens needs one open dimension besides the batch, and finds {unset}; "
                         "drop it, and give any lengths in shapes")
    if tokens:
        lengths[unset.pop()] = tokens

    tensors: dict[str, Tensor] = {}
    for name, shape in inputs.items():
        if shape is None:
            tensors[name] = Unknown(f"input {name!r} has no shape; give shapes={{{name!r}: [...]}}")
        elif set(shape) & set(unset):
            wanted = ", ".join(f"{dim!r}: ..." for dim in unset)
            tensors[name] = Unknown(f"input {name!r} is {shape}; give shapes={{{wanted}}}"
                                    + ", or tokens" * (len(unset) == 1))
        else:
            try:
                tensors[name] = blank(lengths[d] if isinstance(d, str) else d for d in shape)
            except ValueError:
                raise InputError(f"input {name!r} is too large; give smaller lengths") from None
    return tensors, lengths


def _apply_shapes(inputs: dict[str, Declared], names: list[str],
                  shapes: Mapping[str, Any]) -> tuple[dict[str, Declared], dict[str, int]]:
    if not isinstance(shapes, Mapping):
        raise InputError(f"shapes is {shapes!r}; give a mapping from names to lengths or shapes")
    inputs, lengths = dict(inputs), dict[str, int]()
    for key, given in shapes.items():
        what, dims = f"a length in shapes[{key!r}]", inputs.get(key)
        if key in inputs and isinstance(given, Iterable):
            shape = [whole_number(what, length, least=0) for length in given]
            if dims is not None and len(dims) != len(shape):
                raise InputError(f"input {key!r} is {dims}; give {len(dims)} lengths for it")
            inputs[key] = [*shape]
            named = [(dim, n) for dim, n in zip(dims or [], shape) if isinstance(dim, str)]
        elif key in names:
            named = [(key, whole_number(what, given, least=0))]
        else:
            raise InputError(f"shapes has {key!r}: {given!r}; give a whole shape for one of "
                             f"{list(inputs)[:8]}, or a length for one of {names}")
        for name, length in named:
            if lengths.setdefault(name, length) != length:
                raise InputError(f"shapes makes {name!r} both {lengths[name]} and {length}; "
                                 "give it one length")
    return inputs, lengths


def _batch_names(inputs: dict[str, Declared], names: list[str]) -> list[str]:
    """The first dimensions, unless the names say that the batch stands elsewhere."""
    firsts = [shape[0] for shape in inputs.values() if shape]
    if any(re.fullmatch(r"(?i)\w*batch\w*", name) for name in names):
        return [name for name in names if re.fullmatch(r"(?i)\w*batch\w*|.*\[0\]", name)]
    # PyTorch names a dimension after its input, as in "tokens_dynamic_axes_1".
    sequence = re.compile(r"(?i)(seq|token|len|time)(?!.*(_axes_|\[0\]))")
    return [name for name in names if name in firsts and not sequence.search(name)]
