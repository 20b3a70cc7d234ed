import math

import numpy as np
import pytest

import tandem

INTEGERS = np.meshgrid([-2**60 - 1, -7, -3, 0, 1, 6, 7], [-3, -2, -1, 1, 2, 3, 5])
REALS = [x % 17 / 4 - 2 for x in INTEGERS]
REALS[1] += 0.125


def mapped(function, x, y, word):
    """The machine's own result, which the problem holds to NumPy's."""
    @tandem.problem(inputs={"X": "R C", "Y": "R C"}, output="R C", words=[word])
    def entrywise(a, b):
        return function(a, b)

    @tandem.algorithm(entrywise)
    def one_map(machine, a, b, out):
        machine.map(function, a, b, out)
    return tandem.run(one_map, x, y)


ON_ANY = [
    lambda x, y: 3 - x * y + (-x), lambda x, y: x // y, lambda x, y: x % y, lambda x, y: 7 // y,
    lambda x, y: y**3, lambda x, y: abs(x) + np.sign(y), lambda x, y: np.where(x >= y, x, 2),
    lambda x, y: np.maximum(x, y) - np.minimum(1, y), lambda x, y: np.clip(x, -1, 2),
    lambda x, y: ((x < y) | ~(x == 0)) & (y != 1), lambda x, y: np.logical_xor(x, y > 0),
    lambda x, y: np.int64(2) * y]


@pytest.mark.parametrize("function", ON_ANY + [
    lambda x, y: (x & y) ^ ~x | 8, lambda x, y: (x >> 2) + (y << 3), lambda x, y: 1 / y > 0.4,
    lambda x, y: np.floor(x) == x, lambda x, y: np.power(y, 27),
    lambda x, y: x**abs(y // 4) + 3**(y + 3)])
def test_integers_follow_python(function):
    assert mapped(function, *INTEGERS, "int64").verified


@pytest.mark.parametrize("function", ON_ANY + [
    lambda x, y: np.sqrt(abs(x)) / y, lambda x, y: np.exp(x) + np.log(y * y) + np.log2(y**2),
    lambda x, y: np.sin(x) * np.cos(y) - np.tanh(x), lambda x, y: np.ceil(x) + np.floor(y),
    lambda x, y: 2**x + abs(y)**0.5 + y**-2, lambda x, y: (0 * x + 1) // 0.1 + (x + 1e17) % 3.0])
def test_reals_follow_numpy(function):
    assert mapped(function, *REALS, "float64").verified


def test_complex_words_have_their_parts():
    x = REALS[0] + 1j * REALS[1]
    assert mapped(lambda x, y: x.conjugate() * 2j + y.real - np.imag(y) + abs(x), x, x.T,
                  "complex128").verified


def test_the_function_is_called_once_on_symbols_and_overlap_goes_row_by_row():
    calls = []

    def add(before, word):
        calls.append(type(word))
        return before + word

    @tandem.algorithm("prefix-sums", oblivious=False, terms=tandem.Terms("i->i", "length"))
    def running(machine, x, y):
        machine.copy(x[0, 0], y[0, 0])
        machine.map(add, y[:, :-1], x[:, 1:], y[:, 1:])

    record = tandem.run(running, np.arange(1000), machines="tcu")
    assert record.answer.tolist() == np.arange(1000).cumsum().tolist()
    assert set(calls) == {tandem.Word} and len(calls) < 4


@pytest.mark.parametrize("function, message", [
    (lambda x: x if x > 0 else 0, "cannot branch"), (lambda x: max(x, 0), "tandem.maximum"),
    (lambda x: 0 < x < 1, "cannot branch"), (lambda x: math.sqrt(x), "tandem.sqrt"),
    (lambda x: [1, 2][x], "gather"), (lambda x: np.arctan(x), "no numpy.arctan"),
    (lambda x: x & 1, "no & of double"), (lambda x: x * 1j, "cannot give a real word"),
    (lambda x: x + 2**63, "does not fit")])
def test_what_cannot_be_traced_is_a_clear_error(on_a_copy, function, message):
    with pytest.raises(tandem.IllegalInstruction, match=message):
        on_a_copy(lambda machine, x, out: machine.map(function, x, out))
