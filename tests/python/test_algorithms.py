import gc

import numpy as np
import pytest

import tandem


@pytest.mark.parametrize("options", [
    {}, dict(count_only=True), dict(policy="lru", memory=100), dict(policy="opt"),
    dict(policy="fifo", block=2, memory=128), dict(block=3),
    dict(word="int64"), dict(units=3, accumulate=True),
    dict(word="complex", via="complex-to-real"), dict(unit="systolic"),
    dict(precision="a100-fp16")])
def test_the_counts_are_those_of_the_same_algorithm_in_cpp(strips, options, counts):
    ours, theirs = (tandem.run(x, size=21, inner=10, m=16, **options) for x in (strips, "matmul"))
    assert counts(ours) == counts(theirs) and ours.verified == theirs.verified


def test_maps_count_and_are_certified_as_in_cpp(printed, counts):
    @tandem.algorithm("matrix-product")
    def updates(machine, a, b, c):
        machine.fill(0, c)
        for k in range(a.shape[1]):
            machine.map(lambda total, x, y: total + x * y, c, a[:, k], b[k], c)

    record = tandem.run(updates, size=40, m=4)
    expected = printed("run", "matmul-cpu", "--size", 40, "--m", 4, example="own_algorithm")
    assert counts(record) == counts(expected) and record.io_bounds == expected["io_bounds"]


def test_it_is_checked_compared_and_used_as_a_solver(strips):
    assert tandem.check(strips).runs == 20
    assert "strips" in set(tandem.compare("matmul", size=8).algorithm)
    assert (tandem.run("triangles", size=30, via=strips).em.ios
            == tandem.run("triangles", size=30).em.ios)


def test_a_wrong_answer_is_a_result():
    @tandem.algorithm("matrix-product")
    def forgetful(machine, a, b, c):
        machine.fill(0, c)

    with pytest.warns(tandem.TandemWarning, match="is wrong"):
        record = tandem.run(forgetful, size=4)
        assert record.verified is False and record.answer is None and not tandem.check(forgetful)
        # A failure comes with a call that shows it again.
        call = tandem.check(forgetful).failures[0].partition(": ")[0]
        assert call.startswith("tandem.run('forgetful', size=") and eval(call).verified is False


def test_marked_loops_count_at_any_size_and_give_a_formula(counts):
    @tandem.algorithm("matrix-product", terms=tandem.Terms("ik,kj->ij", dict(
        i="rows", k="inner", j="cols")))
    def marked(machine, a, b, c):
        for j in machine.tiles(c.shape[1], tandem.alike):
            for k in machine.tiles(a.shape[1], tandem.steady()):
                (machine.multiply_add if k.start else machine.multiply)(a[:, k], b[k, j], c[:, j])

    ours, theirs = (tandem.run(x, size=10**6 + 1, count_only=True) for x in (marked, "matmul"))
    assert counts(ours) == counts(theirs)
    assert ours.transfer.lower_bound == pytest.approx(theirs.transfer.lower_bound, rel=1e-5)
    assert tandem.run(marked, size=40, m=4).verified
    assert tandem.formula(marked, m=16).formulas == tandem.formula("matmul", m=16).formulas


def test_a_marked_loop_that_is_listed_loses_no_pass(on_a_copy):
    def body(machine, x, out):
        for _ in list(machine.indices(50, tandem.alike)):
            machine.fill(0, out)

    assert on_a_copy(body, count_only=True).tcu.time == on_a_copy(body).tcu.time == 51 * 36


def test_a_marked_range_can_be_used_again(on_a_copy):
    def body(machine, x, out):
        rows = machine.tiles(6, 1, tandem.alike)
        for _ in range(3):
            for row in rows:
                machine.fill(0, out[row])

    assert on_a_copy(body, count_only=True).tcu.time == on_a_copy(body).tcu.time == 4 * 36


def test_a_formula_that_fails_far_out_is_not_given(strips):
    @tandem.algorithm("matrix-product")
    def in_blocks(machine, a, b, c):
        for rows in machine.tiles(len(a), 1472):
            strips(machine, a[rows], b, c[rows])

    assert tandem.formula(in_blocks, m=256, machines="tcu")["tcu_time"] is None


def test_a_solver_that_changes_between_its_calls_is_pointed_out(on_a_copy):
    lengths = iter([0, 1, 2, 3, 4, 5, 6])
    with pytest.warns(tandem.TandemWarning, match="different instructions"):
        on_a_copy(lambda machine, x, out: machine.fill(0, out[:next(lengths)]), oblivious=False)


def growing(machine, x, out):
    for k in machine.indices(6, tandem.alike):
        machine.fill(0, out[:k + 1])


def left_early(machine, x, out):
    for k in machine.indices(20, tandem.alike):
        machine.fill(0, out)
        if k == 9:
            break


def zipped(machine, x, out):
    for _ in zip(machine.indices(9, tandem.alike), machine.indices(9, tandem.alike)):
        machine.fill(0, out)


@pytest.mark.parametrize("body, message", [
    (growing, "do not cost what its mark"), (left_early, "left early"), (zipped, "must nest")])
def test_a_false_mark_is_caught(on_a_copy, body, message):
    with pytest.raises(tandem.IllegalInstruction, match=message):
        on_a_copy(body)


def test_a_twin_holds_its_block():
    @tandem.algorithm("matrix-product", twin=True)
    def held(machine, a, b, c):
        assert machine.memory == 48
        for i in machine.tiles(c.shape[0]):
            for j in machine.tiles(c.shape[1]):
                with machine.hold(c[i, j], "overwriting") as block:
                    for k in machine.tiles(a.shape[1]):
                        call = machine.multiply_add if k.start else machine.multiply
                        call(a[i, k], b[k, j], block)

    record = tandem.run(held, size=16, m=16)
    assert record.verified and (record.em.reads, record.em.writes) == (2 * 16**3 // 4, 16**2)


def test_an_array_ends_with_its_block_or_its_function_and_never_with_the_collector(on_a_copy):
    def in_blocks(machine, x, out):
        for _ in range(3):
            with machine.reserve((3, 6)) as kept:
                machine.copy(x[:3], kept)

    def dropped(machine, x, out):
        for _ in range(3):
            machine.copy(x[:3], machine.reserve((3, 6)))
            gc.collect()

    assert on_a_copy(in_blocks).verified
    with pytest.raises(tandem.IllegalInstruction, match="48"):
        on_a_copy(dropped)


def test_a_hold_ends_with_its_array(on_a_copy):
    def body(machine, x, out):
        with machine.allocate((2, 6)) as scratch:
            machine.copy(x[:2], machine.hold(scratch, "overwriting"))

    assert on_a_copy(body).em.writes == 12 + 36


def test_the_other_instructions_do_what_numpy_does():
    order = np.array([[4, 0, 4, 2, 1]])

    @tandem.problem(inputs={"X": "N N"}, output="N")
    def mixed(x):
        result = x.max(axis=1)[order[0]] + x[0, 0]
        np.add.at(result, order[0], x[::-1, 1])
        result[3] = 7
        return result

    @tandem.algorithm(mixed)
    def mixing(machine, x, out):
        indices, largest = machine.allocate((1, 5), int), machine.allocate((5, 1))
        machine.place(order, indices)
        with machine.phase("fold"):
            machine.fold(max, -np.inf, x, largest)
        machine.gather(largest, indices, out.T)
        first = machine.load(x[0, 0])
        machine.map(lambda word: word + first, out, out)
        machine.scatter(np.add, x[::-1, 1].T, indices, out)
        machine.store(7, out[3])

    record = tandem.run(mixing, size=5)
    assert record.verified and record.answer.shape == (5,)
    assert [(x.name, x.time) for x in record.tcu.phases] == [("fold", 25), ("", 5 + 1 + 5 + 5 + 1)]
    with pytest.raises(tandem.InputError, match="its code calls load"):
        tandem.run(mixing, size=5, count_only=True)


@pytest.mark.parametrize("key", [
    np.s_[1], np.s_[-1, 2], np.s_[:, -2], np.s_[1:99, :-1], np.s_[::2, 1::3], np.s_[::-1, 4:0:-2],
    np.s_[3:3], np.s_[::10**30, 5::-7]])
def test_a_view_is_indexed_as_an_array_is(on_a_copy, key):
    x, seen = np.arange(36.0).reshape(6, 6), []
    with pytest.warns(tandem.TandemWarning, match="with inspect|for free"):
        on_a_copy(lambda machine, view, out: (
            machine.place(x, out), seen.append(machine.inspect(out.T[key]))), oblivious=False)
    assert seen[0].ravel().tolist() == x.T[key].ravel().tolist()


def test_keyword_parameters_are_options():
    @tandem.algorithm("matrix-product")
    def narrow(machine, a, b, c, *, strip_width=1, twice=False):
        for j in list(machine.tiles(c.shape[1], strip_width)) * (1 + twice):
            machine.multiply(a, b[:, j], c[:, j])

    assert list(tandem.sweep(narrow, size=4, strip_width=[1, 2], twice=[False, True], latency=0,
                             m=16).tcu_time) == [64, 128, 32, 64]
    with pytest.raises(tandem.InputError, match="--strip-width cannot be 'wide'"):
        tandem.run(narrow, size=4, strip_width="wide")
    ordinary = tandem.algorithm("matrix-product")(lambda machine, a, b, c, cutoff=4: None)
    with pytest.raises(tandem.InputError, match=r"put a \* before it"):
        tandem.run(ordinary, size=4, cutoff=2)


def test_a_name_is_its_latest_definition_and_an_object_is_itself():
    def make(repeats):
        @tandem.algorithm("matrix-product")
        def again(machine, a, b, c):
            for _ in range(repeats):
                machine.multiply(a, b, c)
        return again

    once, twice = make(1), make(2)
    assert [tandem.run(x, size=2).tcu.calls for x in (once, twice, "again")] == [1, 2, 2]
    with pytest.raises(tandem.InputError, match="two different definitions"):
        tandem.sweep([once, twice], size=2)
    passing = tandem.reduction("matrix-product", to="matrix-product", via=twice)(
        lambda machine, solve, *operands: solve(*operands))
    make(3)
    assert tandem.run(passing, size=2).tcu.calls == 3
    tandem.forget("again")
    assert "again" not in set(tandem.algorithms().algorithm)


@pytest.mark.parametrize("problem, options, function, message", [
    ("matrix-product", dict(name="matmul"), lambda m, a, b, c: 0, "decorator's name="),
    ("matrix-produkt", {}, lambda m, a, b, c: 0, "unknown problem"),
    ("matrix-product", {}, lambda a, b, c: 0, r"must take \(machine, a, b, c\)"),
    ("matrix-product", {}, lambda m, a, b, c, *, size=1: 0, "cannot have --size"),
    ("sparse-product", {}, lambda m, a, b, c: 0, r"only in C\+\+")])
def test_a_bad_definition_is_refused_and_changes_nothing(problem, options, function, message):
    before = list(tandem.algorithms().algorithm)
    with pytest.raises(tandem.InputError, match=message):
        tandem.algorithm(problem, **options)(function)
    assert list(tandem.algorithms().algorithm) == before
