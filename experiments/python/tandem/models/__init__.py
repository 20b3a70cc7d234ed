"""Reads the matrix products of an ONNX graph, or of a transformer's config.json."""

from __future__ import annotations

import json
import os
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError
from .layers import Layer, Model, whole_number
from .onnx_graph import parse_onnx, read_graph
from .transformer import read_config

__all__ = ["OPTIONS", "Layer", "Model", "is_model", "read_model"]

OPTIONS = ("tokens", "batch", "shapes")

_SIGNATURES = {
    ".onnx": rb"\x08[\x01-\x1f][\x12\x1a\x22\x28\x32\x3a\x42]",  # ir_version, then a field's tag
    ".json": rb'[\xef\xbb\xbf\xfe\xff\0\s]*\{[\0\s]*["}]',  # in UTF-8, UTF-16 or UTF-32
}


def is_model(source: object) -> bool:
    """Whether `source` is meant for `read_model`. A pipe is known by its extension alone."""
    if not isinstance(source, (str, os.PathLike)):
        return isinstance(source, Mapping) or _is_proto(source)
    path = _file_of(source)
    if not os.path.exists(path):
        return False
    head = b""
    if os.path.isfile(path) and os.access(path, os.R_OK):
        with path.open("rb") as file:
            head = file.read(4096)
    return _format_of(path, head) in _SIGNATURES


def read_model(source: object, *, tokens: int | None = None, batch: int | None = None,
               shapes: Mapping[str, int | Sequence[int]] | None = None) -> Model:
    """The products of a file, a folder with a config.json, an onnx.ModelProto or a config."""
    origin = "the config" if isinstance(source, Mapping) else "the model"
    try:
        if isinstance(source, (str, os.PathLike)):
            path = _file_of(source)
            origin = str(path)
            source = _load(path)
        tokens = None if tokens is None else whole_number("tokens", tokens)
        batch = None if batch is None else whole_number("batch", batch)
        if _is_proto(source):
            return read_graph(source, tokens, batch, {} if shapes is None else shapes)
        if not isinstance(source, Mapping):
            raise InputError(f"it is a {type(source).__name__}; give an ONNX model or a config")
        if shapes is not None:
            raise InputError("shapes does not apply to a config; give tokens and batch")
        return read_config(source, tokens, batch or 1)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None


def _is_proto(source: object) -> bool:
    return isinstance(source, getattr(sys.modules.get("onnx"), "ModelProto", ()))


def _file_of(source: str | os.PathLike[str]) -> Path:
    return Path(source, "config.json") if os.path.isdir(source) else Path(source)


def _format_of(path: Path, head: bytes) -> str:
    shown = (suffix for suffix, signature in _SIGNATURES.items() if re.match(signature, head))
    return next(shown, path.suffix.lower())


def _load(path: Path) -> Any:
    try:
        content = path.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"it cannot be read ({error}); check the path") from None
    if content.startswith(b"version https://git-lfs"):
        raise InputError("it is a pointer of Git LFS; fetch the file with `git lfs pull`")
    if _format_of(path, content) == ".onnx":
        return parse_onnx(content)
    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not JSON ({error}); give a config.json or an ONNX file") from None
