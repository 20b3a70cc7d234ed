"""A run's answer as the object that a NumPy user expects."""
from __future__ import annotations

import io
from typing import Any, Sequence

import numpy as np

from . import _core

_VECTORS = ("linear-system", "prefix-sums", "polynomial-product", "polynomial-values")


def form_of(problem: str | None) -> str:
    """In which C++ is to write it. A network has no one answer."""
    return {"integer-product": "text", "sparse-product": "text",
            "network-layers": ""}.get(problem or "", "npy")


def shape_that_matters(problem: str | None, inputs: Sequence[Any]) -> tuple[int, ...] | None:
    """That of the last input, if it is an array and the answer takes after it."""
    follows = problem in ("fourier-transform", "matrix-product") and len(inputs) > 0
    is_array = follows and isinstance(inputs[-1], (np.ndarray, list, tuple))
    return np.shape(inputs[-1]) if is_array else None


def decoded(written: bytes, problem: str, axes: int | None, last: tuple[int, ...] | None) -> Any:
    """`axes` are those that a problem in Python declares. `last` is of `shape_that_matters`."""
    if problem == "integer-product":
        return int(_core.hexadecimal(written.strip()), 16)
    if problem == "sparse-product":
        import scipy.io
        return scipy.io.mmread(io.BytesIO(written)).tocsr()
    array = np.load(io.BytesIO(written))
    if axes is not None:
        return array.reshape(array.shape[:axes])[()]
    if problem in ("reachability", "boolean-product"):
        return array != 0
    if problem == "distances":
        return np.where((array == 0) & ~np.eye(len(array), dtype=bool), np.inf, array)
    if problem == "triangle-count":
        return array.item()
    if problem == "fourier-transform":
        return array.reshape(last) if last else array.ravel() if array.shape[1] == 1 else array
    if problem in _VECTORS or (problem == "matrix-product" and last and len(last) == 1):
        return array.ravel()
    return array[()]
