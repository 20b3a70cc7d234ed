#!/usr/bin/env python3
"""Draws contractions, and holds both solvers to numpy.einsum and to their bounds.

    like_numpy.py TANDEM [CASES [SEED]]
"""
import json
import pathlib
import random
import subprocess
import sys
import tempfile

try:
    import numpy
except ImportError:
    sys.exit(77)

POLICIES = ["theorem", "lru", "opt", "fifo", "clock"]
WORDS = {"float": "f4", "double": "f8", "complex": "c16", "int64": "i8"}


def draw_contraction(rng):
    """A string and its shapes, with repeated indices, scalars, '...' and sides of 1."""
    sides = {x: rng.choice([1, 2, 3, 5, 7]) for x in rng.sample("abijkZQ", rng.randint(1, 5))}
    dots = [rng.choice([2, 3]) for _ in range(rng.choice([0, 0, 0, 1, 2]))]
    inputs, shapes = [], []
    for _ in range(rng.choice([1, 2, 2, 2, 3, 3, 4, 5])):
        marks = rng.choices(list(sides), k=rng.randint(0, 4))
        own = {x: [1 if rng.random() < 0.1 else side] for x, side in sides.items()}
        if dots and rng.random() < 0.7:
            marks.insert(rng.randint(0, len(marks)), "...")
            own["..."] = [rng.choice([1, n, n]) for n in dots[rng.randint(0, len(dots)):]]
        inputs.append("".join(marks))
        shapes.append([side for x in marks for side in own[x]])
    spec = rng.choice([",", ", "]).join(inputs)
    if rng.random() < 0.75:
        letters = sorted(set(spec) & set(sides))
        output = rng.sample(letters, rng.randint(0, len(letters)))
        if "..." in spec and rng.random() < 0.95:
            output.insert(rng.randint(0, len(output)), "...")
        spec += "->" + "".join(output)
    if rng.random() < 0.08 and shapes[0]:  # NumPy may or may not take this.
        shapes[0][0] += 1
    return spec, shapes


def draw_array(rng, shape, word):
    """Small whole numbers, so that every word sums them exactly."""
    def entries():
        return numpy.array(rng.choices([-2, -1, 1, 2], k=int(numpy.prod(shape)))).reshape(shape)
    array = entries() + 1j * entries() if word == "complex" else entries()
    return numpy.array(array, dtype=WORDS[word], order=rng.choice("CF"))


def check_case(tandem, rng, folder):
    spec, shapes = draw_contraction(rng)
    word = rng.choice(list(WORDS))
    arrays = [draw_array(rng, shape, word) for shape in shapes]
    files = [str(folder / f"{k}.npy") for k in range(len(arrays))]
    for name, array in zip(files, arrays):
        numpy.save(name, array)
    m = rng.choice([4, 9, 16])
    options = ["--spec", spec, *files, "--word", word, "--m", str(m), "--format", "json",
               "--memory", str(3 * m + rng.choice([0, 1, 20, 300]))]

    def tandem_with(*words, status=0):
        done = subprocess.run([tandem, *words, *options], capture_output=True, text=True)
        assert done.returncode == status, (spec, shapes, words, options, done.stderr)
        return done

    try:
        expected = numpy.einsum(spec, *arrays)
    except ValueError:
        assert "at position" in tandem_with("run", "einsum", status=2).stderr
        return "refused"
    for solver in ["einsum", "einsum-em"]:
        tandem_with("run", solver, "--output", str(folder / "out.npy"))
        found = numpy.load(folder / "out.npy")
        assert found.dtype == WORDS[word] and found.shape == expected.shape, (spec, shapes)
        assert numpy.array_equal(found, expected), (solver, spec, shapes, options)

    lines = tandem_with("compare", "einsum", "--policy", ",".join(POLICIES)).stdout.splitlines()
    records = [json.loads(line) for line in lines]
    assert len(records) == 3 * len(POLICIES), (spec, shapes, options)
    for record in records:
        assert 0 < record["transfer"]["lower_bound"] <= record["em"]["ios"], (spec, shapes)
    return "solved"


def main(tandem, cases="50", seed="1"):
    rng = random.Random(int(seed))
    with tempfile.TemporaryDirectory() as folder:
        outcomes = [check_case(tandem, rng, pathlib.Path(folder)) for _ in range(int(cases))]
    print(outcomes.count("solved"), "solved, and", outcomes.count("refused"), "refused")
    assert set(outcomes) == {"solved", "refused"}


if __name__ == "__main__":
    main(*sys.argv[1:])
