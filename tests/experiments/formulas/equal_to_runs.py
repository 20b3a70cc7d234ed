#!/usr/bin/env python3
"""Reads formulas with SymPy, and holds them to `run` at random points of their domains.

    equal_to_runs.py TANDEM TRIANGULAR_SOLVE [POINTS [SEED]]
"""
import json
import random
import subprocess
import sys

try:
    import sympy
except ImportError:
    sys.exit(77)

SYMBOLS = {name: sympy.Symbol(name) for name in ["N", "s", "l", "k", "q"]}
COUNTS = {"tcu_time": ("tcu", "time"), "weak_time": ("weak", "time"), "ios": ("em", "ios")}
BUILT_IN = [
    "matmul", "gauss", "closure", "polyeval", "dft", "strassen", "inverse", "triangles",
    "matmul-twin", "strassen --scheme laderman", "strassen --scheme winograd --accumulate",
    "strassen --scheme classical", "closure --accumulate", "triangles --via strassen",
    "dft --via complex-to-real", "matmul --via large-to-small", "squaring",
    "polyeval --modulus 16777259",
]


def output_of(*command):
    return subprocess.run([*map(str, command), "--format", "json"], capture_output=True, text=True)


def draw_point(rng, points, is_small):
    """The values of all symbols. Small points lie near the domain's corner."""
    side = points["least_s"] + rng.randrange(3 if is_small else rng.choice([60, 3000]))
    if points["s_is_power_of_2"]:
        side = max(points["least_s"], 1 << (side.bit_length() - 1))
    if "least_q" in points:
        step = {"q": points["least_q"] + rng.randrange(12 if is_small else 2000)}
    else:
        step = {"k": points["least_k"] + rng.randrange(3 if is_small else 9)}
    values = {"s": side, "l": rng.choice([0, rng.randrange(10**5)]), **step}
    values["N"] = int(value_of(points["N"], values))
    return values


def value_of(text, values):
    expression = sympy.sympify(text, locals=SYMBOLS).subs(
        {SYMBOLS[name]: value for name, value in values.items()})
    return sympy.expand_log(expression, force=True, factor=True)


def check(program, words, rng, count):
    found = json.loads(output_of(program, "formula", *words).stdout)
    assert found["confirmed"] >= 50, found
    compared = 0
    for attempt in range(10 * count):
        is_small = compared < 2  # These run on data, and are verified.
        values = draw_point(rng, found["points"], is_small)
        run = output_of(program, "run", *words, "--size", values["N"], "--m", values["s"] ** 2,
                        "--latency", values["l"], *([] if is_small else ["--count-only"]))
        if not is_small and (values["N"] >= 2**63 or "64 bits" in run.stderr):
            continue
        assert run.returncode == 0, (words, values, run.stderr)
        for key, (machine, name) in COUNTS.items():
            counted = json.loads(run.stdout)[machine][name]
            assert value_of(found["formulas"][key], values) == counted, (words, key, values)
        compared += 1
        if compared == count:
            return
    raise AssertionError(f"{words}: only {compared} of {attempt + 1} points could be counted")


def main(tandem, triangular_solve, count="6", seed="1"):
    rng = random.Random(int(seed))
    for words in BUILT_IN:
        check(tandem, words.split(), rng, int(count))
    check(triangular_solve, ["trisolve"], rng, int(count))


if __name__ == "__main__":
    main(*sys.argv[1:])
