"""TANDEM_PROGRAM is the program that the package is held to. The examples are built beside it."""
import json
import os
import subprocess
from pathlib import Path

import pytest

import tandem


@pytest.fixture(autouse=True)
def forget_definitions():
    yield
    tandem.forget()


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def program():
    """Gives the finished process of the program, or of an example."""
    def call(*arguments, example=None):
        path = Path(os.environ["TANDEM_PROGRAM"])
        path = path.parent / "examples" / example if example else path
        return subprocess.run([path, *map(str, arguments)], capture_output=True, text=True)
    return call


@pytest.fixture
def printed(program):
    """Gives the JSON that it prints."""
    return lambda *arguments, **more: json.loads(
        program(*arguments, "--format", "json", **more).stdout)


@pytest.fixture
def counts():
    """All that the machines of a record have counted."""
    def of(record, phases=True):
        data = record if isinstance(record, dict) else record.to_dict()
        left_out = ["seconds"] + ([] if phases else ["phases"])
        return {machine: {key: x for key, x in data[machine].items() if key not in left_out}
                for machine in ("tcu", "weak", "em") if machine in data}
    return of


@pytest.fixture
def strips():
    @tandem.algorithm("matrix-product")
    def strips(machine, a, b, c):
        for j in machine.tiles(c.shape[1]):
            for k in machine.tiles(a.shape[1]):
                (machine.multiply_add if k.start else machine.multiply)(a[:, k], b[k, j], c[:, j])
    return strips


@pytest.fixture
def gram():
    @tandem.problem(inputs={"A": "N K"}, output="K K")
    def gram(a):
        return a.T @ a
    return gram


@pytest.fixture
def by_product(gram):
    @tandem.reduction(gram, to="matrix-product")
    def by_product(machine, solve, a, g):
        solve(a.T, a, g)
    return by_product


@pytest.fixture
def on_a_copy():
    """Runs `body(machine, x, out)` as a part of a solver that copies a 6×6 matrix."""
    @tandem.problem(inputs={"X": "N N"}, output="N N")
    def same(x):
        return x

    def run(body, oblivious=True, **options):
        @tandem.algorithm(same, oblivious=oblivious)
        def copying(machine, x, out):
            body(machine, x, out)
            machine.copy(x, out)
        return tandem.run(copying, **{"size": 6, "m": 16, **options})
    return run
