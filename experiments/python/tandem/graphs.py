"""The graphs of other libraries, as vertices and pairs."""
from __future__ import annotations

import sys
from itertools import chain
from typing import TYPE_CHECKING, Any, Iterable, NamedTuple

import numpy as np

from .errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

#: The built-in problems whose input is a graph.
PROBLEMS = ("reachability", "distances", "triangle-count")


def is_a(x: object, module: str, name: str) -> bool:
    """Imports nothing: an object can come only from a package that is loaded."""
    return isinstance(x, getattr(sys.modules.get(module), name, ()))


class Graph(NamedTuple):
    kind: str
    #: None for a list of edges, which does not say.
    directed: bool | None
    vertices: list[Any]
    #: A row for each edge, with the places of its ends among the vertices.
    ends: NDArray[np.int64]
    has_weights: bool = False

    def adjacency(self) -> NDArray[np.float64]:
        matrix = np.zeros((len(self.vertices),) * 2)
        matrix[self.ends[:, 0], self.ends[:, 1]] = 1
        return matrix if self.directed else np.maximum(matrix, matrix.T)


def _ends(pairs: Iterable[Iterable[int]]) -> NDArray[np.int64]:
    return np.fromiter(chain.from_iterable(pairs), np.int64).reshape(-1, 2)


def graph_of(given: Any) -> Graph | None:
    """None unless it is a graph of NetworkX or igraph."""
    if is_a(given, "networkx", "Graph"):
        place = {vertex: k for k, vertex in enumerate(given)}
        edges = list(given.edges(data="weight"))
        return Graph("NetworkX graph", given.is_directed(), list(given),
                     _ends((place[u], place[v]) for u, v, _ in edges),
                     any(weight is not None for _, _, weight in edges))
    if is_a(given, "igraph", "Graph"):
        names = given.vs["name"] if given.is_named() else list(range(given.vcount()))
        return Graph("igraph graph", given.is_directed(), names, _ends(given.get_edgelist()),
                     given.is_weighted())
    return None


def _of_pairs(kind: str, pairs: Iterable[tuple[Any, Any]], has_weights: bool = False) -> Graph:
    place: dict[Any, int] = {}
    ends = _ends([place.setdefault(vertex, len(place)) for vertex in pair] for pair in pairs)
    return Graph(kind, None, list(place), ends, has_weights)


def _end_columns(frame: Any, columns: object) -> list[int]:
    titles = [str(x).lower() for x in frame.columns]
    if columns is None and len(titles) == 2 and set(titles) != {"source", "target"}:
        return [0, 1]
    wanted = ("source,target" if columns is None else columns)
    names = [str(x).strip().lower() for x in (
        wanted if isinstance(wanted, (list, tuple)) else str(wanted).split(","))]
    numbers = [str(k + 1) for k in range(len(titles))]
    places = [titles.index(x) if x in titles else numbers.index(x) if x in numbers else -1
              for x in names]
    if len(set(places)) != 2 or len(places) != 2 or -1 in places:
        raise InputError("the ends of the edges must be two of the DataFrame's columns "
                         f"{list(frame.columns)}; name them with columns=[..., ...]")
    return places


def listed_graph(given: Any, columns: object) -> Graph | None:
    """Where a graph is wanted: that of a DataFrame or of a list of pairs, and else None."""
    if is_a(given, "pandas", "DataFrame"):
        is_matrix = columns is None and list(given.index) == list(given.columns)
        used = given if is_matrix else given.iloc[:, _end_columns(given, columns)]
        if used.isna().any(axis=None):
            raise InputError("the DataFrame has missing values; drop them, or fill them in")
        if not is_matrix:
            return _of_pairs("DataFrame of edges", zip(used.iloc[:, 0], used.iloc[:, 1]),
                             "weight" in given.columns)
        entries = given.to_numpy()
        if entries.dtype.kind not in "biuf":
            raise InputError("the DataFrame is square, and holds no plain numbers; if it lists "
                             "edges, name their ends with columns=[..., ...]")
        return Graph("DataFrame, an edge for each non-zero", True, list(given.index),
                     np.argwhere(entries), not np.isin(entries, (0, 1)).all())
    if type(given).__module__ == "networkx.classes.reportviews":
        given = list(given)
    if isinstance(given, (list, set)) and given and all(
            isinstance(x, tuple) and len(x) == 2 for x in given):
        return _of_pairs("list of edges", given if isinstance(given, list) else sorted(given))
    return None
