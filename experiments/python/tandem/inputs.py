"""Hands Python's objects to C++, in place of files."""
from __future__ import annotations

import hashlib
import io
import json
import os
import sys
from typing import TYPE_CHECKING, Any, Mapping

import numpy as np

from . import _core, graphs, models
from .errors import InputError

if TYPE_CHECKING:
    from .problems import Problem


def text_of(x: object) -> str:
    return str(x).encode("utf-8", "backslashreplace").decode()


def path_of(x: str | bytes | os.PathLike[Any]) -> bytes:
    path = os.fsencode(x)
    if b"\0" in path:
        raise InputError(f"{path!r:.60} is no path; give a file's name, or an array")
    return path


def _is_sparse(x: object) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(x))


def _npy(name: str, given: object, takes_integers: bool) -> bytes:
    if np.ma.is_masked(given):  # type: ignore[no-untyped-call]
        raise InputError(f"{name}: some entries are masked; fill them with its method `filled`")
    if isinstance(given, (list, tuple)) and any(
            isinstance(x, (str, os.PathLike)) or _is_sparse(x) or graphs.graph_of(x)
            for x in given[:1]):
        raise InputError(f"{name} is a list of inputs; give each as an argument of its own, or "
                         "give `sweep` the axis files=[...]")
    try:
        array = np.asarray(given, order="C")
    except ValueError as error:
        raise InputError(f"{name}: it is no array: {error}") from None
    if array.dtype.kind not in "biufc":
        raise InputError(
            f"{name}: this {type(given).__name__} holds no plain numbers; give a NumPy array, a "
            "sparse matrix of SciPy, a graph of NetworkX or igraph, an integer or a path")
    if not takes_integers and array.dtype.kind in "iu" and array.size and max(
            int(array.max()), -int(array.min())) > 2**53:
        raise InputError(f"{name} has integers that a double would round; add 'int64' to the "
                         "problem's words")
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def _npz(given: Any) -> bytes:
    sparse, file = sys.modules["scipy.sparse"], io.BytesIO()
    rows = sparse.csr_matrix(given.reshape(-1, 1) if given.ndim == 1 else given, copy=True)
    rows.sum_duplicates()
    rows.eliminate_zeros()
    sparse.save_npz(file, rows, compressed=False)
    return file.getvalue()


class Inputs:
    """The inputs of one call. Each gets a name, which stands where the program has a path."""

    def __init__(self, own_problems: Mapping[str, Problem], columns: object) -> None:
        """`columns` names those of a DataFrame that have the ends of its edges."""
        self._own_problems, self._columns = own_problems, columns
        self.held: list[_core.Input] = []
        self.notes: list[str] = []
        #: The vertices of the last graph, as its own objects.
        self.vertices: list[Any] | None = None
        #: A sweep knows its rows by these names, so there they come from the contents.
        self.are_numbered = True

    def add(self, given: Any, problem: str | None, model: Mapping[str, Any]) -> bytes:
        """`model` has the options with which a model is read."""
        if problem == "network-layers" and models.is_model(given):
            return self._add_model(given, model)
        for option in model:
            raise InputError(f"{option}= is for `network` on an ONNX model or a config.json")
        if isinstance(given, (str, bytes, os.PathLike)):
            return path_of(given)
        own = self._own_problems.get(problem or "")
        graph = graphs.graph_of(given)
        if graph is None and problem in graphs.PROBLEMS and not own:
            graph = graphs.listed_graph(given, self._columns)
        if graph and not own:
            return self._add_graph(graph)
        if graph:
            given, self.vertices = graph.adjacency(), graph.vertices
            self.notes.append(f"{graph.kind}: taken as its adjacency matrix of 0 and 1"
                              + "; ignored: weights" * graph.has_weights)
        if _is_sparse(given):
            return self._add_file("sparse matrix", _npz(given))
        if isinstance(given, (int, np.integer)) and not (own and any(
                x.axes == 0 for x in own.inputs)):
            if problem not in ("integer-product", None):
                raise InputError(f"{problem} takes no integer; for a generated instance of that "
                                 "size, give it as size=...")
            return self._add_file("integer", hex(given).encode())
        name = self._add_file("array", _npy(f"input {len(self.held) + 1}", given,
                                            not own or "int64" in own.words))
        self.held[-1].may_be_infinite = bool(own)
        return name

    def _name(self, kind: str, contents: bytes) -> str:
        if self.are_numbered:
            return f"<{kind} {len(self.held) + 1}>"
        return f"<{kind} {hashlib.sha256(contents).hexdigest()[:16]}>"

    def _add_file(self, kind: str, contents: bytes) -> bytes:
        name = self._name(kind, contents)
        self.held.append(_core.Input(name, contents))
        return name.encode()

    def _add_graph(self, graph: graphs.Graph) -> bytes:
        self.vertices, names = graph.vertices, list(map(text_of, graph.vertices))
        ends = graph.ends.tobytes()
        identity = json.dumps([graph.directed, names]).encode() + ends
        name = self._name("graph", identity)
        self.held.append(_core.Input.graph(name, identity, graph.kind, graph.directed, names, ends,
                                           {"weights"} if graph.has_weights else set()))
        return name.encode()

    def _add_model(self, given: Any, options: Mapping[str, Any]) -> bytes:
        model = models.read_model(given, **options)
        rows = [(f"{x.name} ×{x.count}" if x.count > 1 else x.name, x.rows, x.inner, x.cols,
                 x.products * x.count) for x in model.layers]
        identity = json.dumps(rows).encode()
        is_path = isinstance(given, (str, bytes, os.PathLike))
        name = text_of(os.fsdecode(given)) if is_path else self._name("model", identity)
        if options:
            name += f" ({', '.join(f'{key}={options[key]}' for key in sorted(options))})"
        if any(size >= 2**63 for row in rows for size in row[1:]):
            raise InputError(f"{name}: a count does not fit in 64 bits; lower its sizes")
        self.held.append(_core.Input.layers(name, identity, rows))
        self.notes += [f"{name}: {note}" for note in model.notes]
        return name.encode()
