import warnings

import networkx as nx
import numpy as np
import pytest

import tandem

RANDOM = np.random.default_rng(2)
A = RANDOM.standard_normal((40, 24))


def off_by(gram, change):
    @tandem.reduction(gram, to="matrix-product")
    def off(machine, solve, a, g):
        solve(a.T, a, g)
        machine.map(change, g[1, 2], g[1, 2])
    return off


@pytest.mark.parametrize("options", [
    {}, dict(via="strassen"), dict(via="ozaki"), dict(word="float"),
    dict(word="float", via="strassen"), dict(word="complex")])
@pytest.mark.parametrize("a", [A, A * 1e15, np.linalg.qr(A)[0], np.zeros((3, 2))])
def test_rounding_is_no_fault(by_product, a, options):
    assert tandem.run(by_product, a, m=16, **options).verified


@pytest.mark.parametrize("change", [
    lambda x: x * (1 + 1e-6), lambda x: x * np.nan, lambda x: x / 0])
def test_a_wrong_entry_is_named(gram, change):
    with pytest.warns(tandem.TandemWarning, match=r"entry \[1, 2\] is"):
        assert tandem.run(off_by(gram, change), A).verified is False


def test_a_wrong_small_entry_is_not_called_right(gram):
    with pytest.warns(tandem.TandemWarning, match="cannot be verified"):
        record = tandem.run(off_by(gram, lambda x: 2 * x), A * np.where(np.arange(24), 1e-9, 1))
    assert record.verified is None


def test_a_tolerance_allows_an_approximation():
    rough = tandem.problem(inputs={"A": "N K"}, output="K K", tolerance=1e-3, name="rough")(
        lambda a: a.T @ a)
    assert tandem.run(off_by(rough, lambda x: x + 0.01), A).verified
    with pytest.warns(tandem.TandemWarning, match="is wrong"):
        tandem.run(off_by(rough, lambda x: x + 1), A)


def test_vectors_numbers_and_structure():
    @tandem.problem(inputs={"S": "N N symmetric", "x": "N"}, output="",
                    generate=lambda s, x: (s, np.ones_like(x)))
    def form(s, x):
        assert (s == s.T).all() and x.ndim == 1
        return x @ s @ x

    @tandem.reduction(form, to="matrix-product")
    def twice(machine, solve, s, x, out):
        product = machine.allocate(x.shape)
        solve(s, x, product)
        solve(x.T, product, out)

    assert tandem.run("form", np.eye(3), [1, 2, 3]).answer == 14 and tandem.run(form, N=2).verified
    record = tandem.run(twice, size=10)
    assert record.verified and record.input.words == 55 + 10 and tandem.check(twice)
    with pytest.raises(tandem.InputError, match="S must be symmetric"):
        tandem.run(twice, A[:3, :3], A[0, :3])
    with pytest.raises(tandem.InputError, match="x must be N×1, where N = 3"):
        tandem.run(twice, np.eye(3), A[0])


def test_a_problem_that_is_defined_again_keeps_its_solvers(by_product):
    tandem.problem(inputs={"A": "N K"}, output="K K", name="gram")(lambda a: 2 * a.T @ a)
    with pytest.warns(tandem.TandemWarning, match="is wrong"):
        tandem.run(by_product, size=4)


@pytest.mark.parametrize("function, message", [
    (lambda a: a, r"has the shape \(40, 24\)"), (lambda a: None, "must return the answer"),
    (lambda a: a.T @ a * np.nan, "has NaN")])
def test_a_bad_reference_is_refused(function, message):
    bad = tandem.problem(inputs={"A": "N K"}, output="K K")(function)
    with pytest.raises(tandem.InputError, match=message):
        tandem.run(off_by(bad, lambda x: x), A)


@pytest.mark.parametrize("inputs, output, message", [
    ({"A": "I J K"}, "I", "no shape"), ({"A": "N K"}, "L", "no input has"),
    ({"A": "N K lower"}, "N", "one name"), ({"A": "size"}, "", "cannot name a side"),
    ({"A": "N", "B": "N"}, "N", r"must take the inputs \(A, B\)")])
def test_a_bad_shape_is_refused(inputs, output, message):
    with pytest.raises(tandem.InputError, match=message):
        tandem.problem(inputs=inputs, output=output)(lambda a: a)


def verdict(reference, solver, x, shapes=("N", "N"), words=(float, "float32"), **options):
    own = tandem.problem(inputs={"X": shapes[0]}, output=shapes[1], words=words)(reference)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return tandem.run(tandem.algorithm(own)(solver), x, **options).verified


def copying(machine, x, out):
    machine.copy(x, out)


def test_a_jump_of_the_function_excuses_no_error():
    def counting_from(start):
        return lambda machine, x, out: machine.fold(np.add, start, x.T, out)

    def adding(error):
        return lambda machine, x, out: machine.map(lambda word: word % 7 + error, x, out)

    for reference in (lambda x: (x == 1).sum(), lambda x: 1.0 * (x == 1).sum()):
        assert [verdict(reference, counting_from(start), np.ones(1024, int), ("N", ""))
                for start in (0, 5)] == [True, False]
    assert [verdict(lambda x: x % 7, adding(error), np.arange(64) * 1000)
            for error in (0, 1)] == [True, False]


def test_a_copy_is_no_sort_however_close_the_keys():
    assert verdict(np.sort, copying, 17 * 10**11 + np.arange(100))
    assert not verdict(np.sort, copying, 17 * 10**11 + np.arange(100)[::-1])
    assert not verdict(np.sort, copying, [1000.3, 1000.2, 1000.1], word="float")
    assert not verdict(np.sort, copying, 2**51 + np.arange(9)[::-1])
    with pytest.raises(tandem.InputError, match="a double would round"):
        verdict(np.sort, copying, 2**60 + np.arange(5))


def test_integers_that_wrap_are_not_called_right():
    def squares(machine, x, out):
        machine.map(lambda word: word * word, x, out)

    assert [verdict(lambda x: x * x, squares, [2**k, 3], words=[int])
            for k in (31, 40)] == [True, None]


def test_it_takes_infinities_graphs_and_single_numbers():
    @tandem.problem(inputs={"W": "N N", "cap": ""}, output="N N")
    def two_steps(w, cap):
        return np.minimum((w[:, :, None] + w).min(axis=1), cap)

    @tandem.algorithm(two_steps)
    def min_plus(machine, w, cap, out):
        machine.copy(cap, out)
        for k in range(len(w)):
            machine.map(lambda least, x, y: np.minimum(least, x + y), out, w[:, k], w[k], out)

    record = tandem.run(min_plus, [[0, 2], [np.inf, 0]], np.inf)
    assert record.verified and record.answer[1, 0] == np.inf
    record = tandem.run(min_plus, nx.path_graph("abc"), 7)
    assert record.verified and record.labelled().loc["a", "b"] == 1
