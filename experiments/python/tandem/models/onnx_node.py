"""An ONNX node, as the rules for shapes and products see it.

A tensor is a NumPy array. Only small constants and what is computed from shapes have values. Any
other tensor is a blank: an array whose strides are all 0, so that it takes no memory, and NumPy
can still slice, transpose and reshape it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

MAX_VALUES = 1024


class Unknown(Exception):
    """Stands for a tensor whose shape is unknown, with the cause and the remedy."""


Tensor = Union[Array, Unknown]


def blank(shape: Iterable[int]) -> Array:
    return np.broadcast_to(np.empty((), "V1"), tuple(shape))


def is_blank(array: Array) -> bool:
    return array.dtype.kind == "V"


def folded(shape: Iterable[int], operands: Iterable[Array], compute: Callable[[], Any]) -> Array:
    """The result of `compute` if it is small and its operands have values, or else a blank."""
    result = blank(shape)
    if math.prod(result.shape) > MAX_VALUES or any(map(is_blank, operands)):
        return result
    with np.errstate(all="raise", under="ignore"):
        try:
            return np.asarray(compute()).reshape(result.shape)
        except FloatingPointError:
            return result


def require(condition: object, fault: str) -> None:
    if not condition:
        raise ValueError(fault)


@dataclass(frozen=True)
class Node:
    name: str
    operator: str
    inputs: list[Tensor | None]
    attributes: dict[str, Any]
    outputs: int

    def __str__(self) -> str:
        return f"node {self.name!r} ({self.operator})"

    def __getitem__(self, index: int) -> Array:
        tensor = self.inputs[index]
        if isinstance(tensor, Unknown):
            raise Unknown(*tensor.args)
        if tensor is None:
            raise ValueError(f"input {index} is missing")
        return tensor

    def has(self, index: int) -> bool:
        return index < len(self.inputs) and self.inputs[index] is not None

    def operands(self) -> list[Array]:
        return [self[index] for index in range(len(self.inputs))]

    def get(self, attribute: str, default: Any = None) -> Any:
        return self.attributes.get(attribute, default)

    def values(self, index: int, attribute: str = "") -> list[Any]:
        """An input's values, or those of the attribute that holds them in older opsets."""
        if not self.has(index):
            return list(np.ravel(self.get(attribute, [])).tolist())
        if is_blank(self[index]) and self[index].size:
            raise Unknown(f"{self} takes a shape from values that are not known before a run; "
                          "export the model with fixed shapes, and its constants in the file")
        return list(self[index].ravel().tolist())

    def without_rule(self) -> Unknown:
        return Unknown(f"the shape that {self} gives cannot be worked out; "
                       "export the model with fixed shapes, and store them in the file")
