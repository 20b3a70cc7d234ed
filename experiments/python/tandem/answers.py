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


def decoded(written: bytes, problem: str, axes: int | None,
            input_shapes: Sequence[tuple[int, ...] | None]) -> Any:
    """`axes` are those that a problem in Python declares. Only an array has an input's shape."""
    if problem == "integer-product":
        return int(_core.hexadecimal(written.strip()), 16)
    if problem == "sparse-product":
        import scipy.io
        return scipy.io.mmread(io.BytesIO(written)).tocsr()
    array = np.load(io.BytesIO(written))
    last = input_shapes[-1] if input_shapes else None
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
