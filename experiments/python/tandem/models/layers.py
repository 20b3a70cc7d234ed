"""A model as a list of matrix products, with equal layers merged."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..errors import InputError


@dataclass(frozen=True)
class Layer:
    """`count` equal layers, each of `products` products of rows×inner by inner×cols."""

    name: str
    rows: int
    inner: int
    cols: int
    products: int = 1
    count: int = 1


@dataclass(frozen=True)
class Model:
    """The layers, and notes on how they were read. A note may start with "warning: "."""

    layers: list[Layer]
    notes: list[str]


def whole_number(name: str, value: object, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r}; give a whole number of at least {least}")
    return int(value)


def merged(layers: Iterable[Layer], *, join_names: bool) -> list[Layer]:
    """Equal layers as one, in the order of first appearance. Those without work are dropped."""
    groups: dict[tuple[int, ...], list[Layer]] = {}
    for layer in layers:
        sizes = (layer.rows, layer.inner, layer.cols, layer.products)
        if all(sizes) and layer.count:
            groups.setdefault(sizes, []).append(layer)
    if not groups:
        raise InputError("the model has no matrix product; give one that has")

    named: dict[str, Layer] = {}
    for group in groups.values():
        names = dict.fromkeys(layer.name for layer in (group if join_names else group[:1]))
        stem = "".join(c if c.isprintable() else "?" for c in ", ".join(names)).strip() or "layer"
        name, copies = stem, 1
        while name in named:
            copies += 1
            name = f"{stem} ({copies})"
        named[name] = replace(group[0], name=name, count=sum(layer.count for layer in group))
    return list(named.values())
