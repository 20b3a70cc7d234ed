"""The shapes of operands by named sides, as in "N K"."""
from __future__ import annotations

import re
from typing import NamedTuple, Sequence

from ._core import View
from .errors import IllegalInstruction, InputError

STRUCTURES = ("general", "symmetric", "lower", "upper")


class Shape(NamedTuple):
    """On a machine, a vector is one column and a number is 1×1."""

    name: str
    rows: str
    cols: str
    #: Its place in STRUCTURES.
    kind: int = 0
    #: How many axes it has in NumPy.
    axes: int = 2


def parse_shape(name: str, text: object) -> Shape:
    sides = text.replace(",", " ").split() if isinstance(text, str) else ["?"]
    kind = STRUCTURES.index(sides.pop()) if sides and sides[-1] in STRUCTURES else 0
    if len(sides) > 2 or not all(re.fullmatch(r"1|[A-Za-z_]\w*", x, re.ASCII) for x in sides):
        raise InputError(f"{text!r} is no shape for {name}; name up to two sides, as in 'N K', and "
                         "add symmetric, lower or upper for a square matrix that is so")
    rows, cols = (sides + ["1", "1"])[:2]
    if kind and rows != cols:
        raise InputError(f"{name} is {STRUCTURES[kind]}, so its sides must have one name")
    return Shape(name, rows, cols, kind, len(sides))


# What the solvers of the built-in problems get. A side "_" follows from others, or is given to
# `solve` by name.
_PRODUCT = dict(a="rows inner", b="inner cols", c="rows cols")
_BUILT_IN = {
    "matrix-product": _PRODUCT,
    "boolean-product": _PRODUCT,
    "network-layers": _PRODUCT,
    "linear-system": dict(ab="unknowns _", x="unknowns 1"),
    "matrix-inverse": dict(a="N N", inverse="N N"),
    "reachability": dict(adjacency="vertices vertices"),
    "distances": dict(adjacency="vertices vertices"),
    "triangle-count": dict(adjacency="vertices vertices", count="1 1"),
    "fourier-transform": dict(x="rows cols", y="rows cols"),
    "stencil-sweeps": dict(grid="rows cols", weights="_ _", out="rows cols"),
    "integer-product": dict(a="1 _", b="1 _", product="1 _"),
    "polynomial-product": dict(a="1 first", b="1 second", product="1 _"),
    "polynomial-values": dict(coefficients="1 coefficients", points="1 points", values="1 points"),
    "prefix-sums": dict(x="1 length", y="1 length"),
    "convolution-layer": dict(image="height _", filters="_ _", out="_ _"),
    "attention-head": dict(q="N D", k="L D", v="L E", out="N E"),
}


def built_in_operands(problem: str) -> list[Shape] | None:
    """None if their number varies, as a contraction's does."""
    if problem not in _BUILT_IN:
        return None
    return [parse_shape(name, text) for name, text in _BUILT_IN[problem].items()]


def sides_of(problem: str, shapes: Sequence[Shape], views: Sequence[View]) -> dict[str, int]:
    """The sizes of the instance that these operands are."""
    if len(views) != len(shapes):
        raise IllegalInstruction(f"an instance of {problem} has the operands "
                                 f"({', '.join(x.name for x in shapes)}), and got {len(views)}")
    sides = {"1": 1}
    for shape, view in zip(shapes, views):
        for side, length in zip((shape.rows, shape.cols), view.shape):
            if side != "_" and sides.setdefault(side, length) != length:
                raise IllegalInstruction(
                    f"in an instance of {problem}, {shape.name} must be {shape.rows}×{shape.cols}"
                    f" with {side} = {sides[side]}, and is {view.shape[0]}×{view.shape[1]}")
    del sides["1"]
    return sides
