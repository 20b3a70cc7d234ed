"""Whatever a solver does, the interpreter goes on."""
import ctypes
import os
import signal
import threading
import traceback

import numpy as np
import pytest

import tandem


def lines_of(raised):
    return [frame.name for frame in traceback.extract_tb(raised.tb)]


@pytest.mark.parametrize("call", [
    lambda x: tandem.run(x, size=4), lambda x: tandem.run("inverse", size=40, via=x),
    lambda x: tandem.run("by_product", size=4, via=x), lambda x: tandem.compare(x, size=4),
    tandem.check, tandem.formula])
def test_a_users_exception_is_the_same_object_with_its_traceback(call, by_product):
    error = KeyError("mine")

    @tandem.algorithm("matrix-product")
    def faulty(machine, a, b, c):
        with machine.phase("p"), machine.reserve((1, 1)), machine.hold(a[0, 0], "reading"):
            for _ in machine.indices(9, tandem.alike):
                raise error

    with pytest.raises(KeyError) as raised:
        call(faulty)
    assert raised.value is error and lines_of(raised)[-1] == "faulty"


def test_one_broken_solver_does_not_stop_a_comparison_of_the_others():
    tandem.algorithm("matrix-product", name="broken")(lambda machine, a, b, c: 1 / 0)
    with pytest.warns(tandem.TandemWarning, match="ZeroDivisionError"):
        assert "matmul" in set(tandem.compare("matmul", size=4).algorithm)


def test_an_algorithm_may_refuse_sizes(strips):
    @tandem.algorithm("matrix-product")
    def even(machine, a, b, c):
        if len(a) % 2:
            raise tandem.InputError("the size must be even")
        strips(machine, a, b, c)

    assert tandem.check(even) == tandem.Conformance(runs=8, refused=12, failures=[])


def freed(machine, x, out):
    with machine.allocate((6, 6)) as scratch:
        pass
    machine.copy(x, scratch)


@pytest.mark.parametrize("body, kind, message", [
    (lambda machine, x, out: machine.multiply(x, x, out), ValueError, "at most 4×4"),
    (freed, tandem.IllegalInstruction, "was freed"),
    (lambda machine, x, out: machine.reserve((7, 7)), tandem.IllegalInstruction, "48"),
    (lambda machine, x, out: machine.allocate((10**6, 10**6)), tandem.InputError, "memory|needs"),
    (lambda machine, x, out: machine.allocate((2, 2), "int8"), tandem.InputError, "no words of"),
    (lambda machine, x, out: machine.copy(np.ones((6, 6)), out), TypeError, "numpy.ndarray"),
    (lambda machine, x, out: machine.store(1j, out[0, 0]), ValueError, "cannot hold"),
    (lambda machine, x, out: machine.load(x[0, 0]), ValueError, "oblivious=False"),
    (lambda machine, x, out: x.strided(1, (6, 6), (6, 1)), ValueError, "outside its array"),
    (lambda machine, x, out: x[6], IndexError, "outside"),
    (lambda machine, x, out: np.asarray(x), TypeError, "only names words"),
    (lambda machine, x, out: x @ x, TypeError, "machine.multiply")])
def test_a_broken_rule_names_its_cause(on_a_copy, body, kind, message):
    with pytest.raises(kind, match=message):
        on_a_copy(body)


def test_a_broken_rule_has_the_users_line(on_a_copy):
    with pytest.raises(tandem.IllegalInstruction) as raised:
        on_a_copy(freed)
    assert "freed" in lines_of(raised)


def test_a_failure_of_the_machine_cannot_be_swallowed(on_a_copy):
    def body(machine, x, out):
        try:
            machine.reserve((7, 7))
        except BaseException:
            pass

    with pytest.raises(tandem.IllegalInstruction, match="48"):
        on_a_copy(body)


def test_what_outlives_its_run_is_refused(on_a_copy):
    kept = []

    def keep(machine, x, out):
        loop, phase = iter(machine.indices(1, tandem.alike)), machine.phase("open")
        next(loop)
        phase.__enter__()
        kept[:] = machine, x, machine.allocate((6, 6)), machine.hold(x[0], "reading"), loop, phase

    on_a_copy(keep)
    machine, x, array, held, loop, phase = kept
    assert x.T[1:].shape == (5, 6)
    with array, held:
        phase.__exit__(None, None, None)
    for use in (lambda: machine.copy(x, array), lambda: machine.allocate((1, 1)), loop.__next__):
        with pytest.raises(tandem.IllegalInstruction, match="run is over"):
            use()
    with pytest.raises(tandem.IllegalInstruction, match="another run"):
        on_a_copy(lambda machine, _, out: machine.copy(x, out))


def test_runs_nest_and_take_turns(on_a_copy):
    times = []

    def work(*_):
        times.append(tandem.run("matmul", np.ones((64, 64))).tcu.time)

    threads = [threading.Thread(target=work) for _ in range(3)]
    for thread in threads:
        thread.start()
    assert on_a_copy(work).verified
    for thread in threads:
        thread.join()
    assert set(times) == {30272} and len(times) > 3


# Each would take hours.
@pytest.mark.parametrize("call", [
    lambda: tandem.run("polyeval", size=10**7, machines="em"),
    lambda: tandem.compare("matmul", size=20000, count_only=True, m=1, policy="lru"),
    lambda: tandem.sweep("polyeval", size=[10**7, 10**7 + 1], machines="em")])
def test_ctrl_c_stops_a_long_run(call):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        call()
    signal.signal(signal.SIGINT, before)
    assert tandem.run("matmul", size=64).tcu.time == 30272


def test_numpy_keeps_its_threads():
    blas = ctypes.CDLL("libopenblas.so.0")
    before = blas.openblas_get_num_threads()
    blas.openblas_set_num_threads(3)
    tandem.run("matmul", size=200, m=10000)
    assert blas.openblas_get_num_threads() == 3
    blas.openblas_set_num_threads(before)
