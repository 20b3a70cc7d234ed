"""Times runs from Python beside the program's, and an algorithm in Python beside the same in C++.

    from_python.py PROGRAM [--small]
"""
from __future__ import annotations

import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable

import networkx as nx
import numpy as np

import tandem

Work = Callable[[], object]


@tandem.algorithm("matrix-product")
def strips(machine: tandem.Machine, a: tandem.View, b: tandem.View, c: tandem.View) -> None:
    for j in machine.tiles(c.shape[1]):
        for k in machine.tiles(a.shape[1]):
            (machine.multiply_add if k.start else machine.multiply)(a[:, k], b[k, j], c[:, j])


def medians(works: list[Work], repetitions: int) -> list[float]:
    """In seconds. The runs are made in random order."""
    times: list[list[float]] = [[] for _ in works]
    order = list(range(len(works))) * repetitions
    random.shuffle(order)
    for k in order:
        start = time.perf_counter()
        works[k]()
        times[k].append(time.perf_counter() - start)
    return [statistics.median(x) for x in times]


def main(program: str, small: bool, folder: Path) -> None:
    def typed(*words: object) -> Work:
        return lambda: subprocess.run([program, "run", *map(str, words)], check=True,
                                      capture_output=True)

    n = 32 if small else 1024
    a = np.random.default_rng(1).random((n, n))
    graph = nx.gnm_random_graph(n, 4 * n, seed=1, directed=True)
    np.save(folder / "a.npy", a)
    nx.write_graphml(graph, folder / "g.graphml")
    rows: list[tuple[str, Work, str, Work, float]] = [
        (f"`matmul`, N = {n}, generated", lambda: tandem.run("matmul", size=n).answer,
         "the program", typed("matmul", "--size", n), 1.1),
        ("`matmul` on two arrays", lambda: tandem.run("matmul", a, a).answer,
         "the program on .npy", typed("matmul", folder / "a.npy", folder / "a.npy"), 1.1),
        (f"`closure` on a NetworkX graph of {n}", lambda: tandem.run("closure", graph).answer,
         "the program on GraphML", typed("closure", folder / "g.graphml"), 1.1),
        ("`matmul`, N = 64", lambda: tandem.run("matmul", size=64).answer,
         "the program", typed("matmul", "--size", 64), 1.1),
        (f"`strips` in Python, N = {n}", lambda: tandem.run(strips, size=n),
         "`matmul` from Python", lambda: tandem.run("matmul", size=n), 2)]
    print("| work | against | Tandem (ms) | peer (ms) | Tandem/peer | target |\n"
          "| --- | --- | ---: | ---: | ---: | --- |")
    for name, ours, peer, theirs, target in rows:
        x, y = medians([ours, theirs], 1 if small else 9)
        print(f"| {name} | {peer} | {1000 * x:.1f} | {1000 * y:.1f} | {x / y:.2f} | ≤{target}: "
              f"{'met' if x / y <= target else 'missed'} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], "--small" in sys.argv, Path(scratch))
