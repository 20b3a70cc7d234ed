import json
import pickle

import numpy as np
import pandas as pd
import pytest
import sympy

import tandem


def without_seconds(x):
    if isinstance(x, dict):
        return {key: without_seconds(item) for key, item in x.items() if key != "seconds"}
    return x


@pytest.mark.parametrize("name", list(tandem.algorithms().algorithm))
def test_a_record_is_the_programs(name, printed):
    record = tandem.run(name, size=12, m=16, latency=7, seed=3)
    expected = printed("run", name, "--size", 12, "--m", 16, "--latency", 7, "--seed", 3)
    assert without_seconds(record.to_dict()) == without_seconds(expected)
    assert (record.answer is None) == (record.problem == "network-layers")


def test_options_are_keywords(printed):
    record = tandem.run("einsum", spec="ij,jk->ik", sides={"i": 3}, size=1e1, word=np.complex128,
                        via=["strassen", "complex-to-real"], machines=("tcu", "em"),
                        count_only=np.True_, accumulate=False, memory=None)
    assert record.weak is None and record.answer is None
    assert record.parameters == printed(
        "run", "einsum", "--spec", "ij,jk->ik", "--sides", "i=3", "--size", 10, "--word", "complex",
        "--via", "strassen,complex-to-real", "--machines", "tcu,em", "--count-only")["parameters"]


@pytest.mark.parametrize("options", [dict(m=15), dict(size=-1), dict(policy="best"), dict(steps=3),
                                     dict(via="dft"), dict(size=10**7), dict(latency=2**62)])
def test_an_error_has_the_programs_message(options, program):
    options = {"size": 64, "max-memory": "1G", **options}
    with pytest.raises(tandem.InputError) as raised:
        tandem.run("matmul", **options)
    words = [f"--{key}={value}" for key, value in options.items()]
    assert program("run", "matmul", *words).stderr == f"tandem: {raised.value}\n"


@pytest.mark.parametrize("options, message", [
    (dict(laetncy=3), "did you mean 'latency'"), (dict(count_only="no"), "is a flag"),
    (dict(m=True), "takes a value"), (dict(m=16.5), "cannot be '16.5'")])
def test_a_keyword_is_checked(options, message):
    with pytest.raises(tandem.InputError, match=message):
        tandem.run("matmul", size=8, **options)


def test_the_disk_counts_its_bytes_too(tmp_path, strips):
    record = tandem.run(strips, size=32, disk=tmp_path, trace=tmp_path / "trace.din")
    assert record.em.disk.stxxl_bytes_read == 8 * record.em.reads > 0
    assert len((tmp_path / "trace.din").read_text().splitlines()) == record.em.ios


def test_a_direct_run_in_blocks_counts_as_one_in_ram(tmp_path, strips):
    record = tandem.run(strips, size=32, block=8, disk=tmp_path, direct=True)
    assert record.verified and record.parameters.direct
    assert record.em.ios == tandem.run("matmul", size=32).em.ios / 8


def test_numpy_reads_the_answer_of_a_run_on_disk(tmp_path):
    a = np.random.default_rng(1).integers(1, 9, (90, 70)).astype(float)
    np.save(tmp_path / "a.npy", a)
    tandem.run("matmul-twin", tmp_path / "a.npy", a.T, machines="em", disk=tmp_path,
               max_memory="64K", output=tmp_path / "c.npy")
    assert np.array_equal(np.load(tmp_path / "c.npy"), a @ a.T)


def test_a_record_shows_as_a_table_in_which_text_stays_text(tmp_path, program):
    path = tmp_path / "<b>.txt"
    path.write_text("a b\nb c\n")
    record = pickle.loads(pickle.dumps(tandem.run("closure", path, output=tmp_path / "out.csv")))
    assert f"{record}\n" == program("run", "closure", path).stdout
    assert "<table>" in record._repr_html_() and "<b>" not in record._repr_html_()
    assert record.answer.sum() == len(pd.read_csv(tmp_path / "out.csv")) == 3


def test_compare_has_a_whole_row_for_each_solver_and_policy(program):
    frame = tandem.compare("matmul", size=20, m=16, policy=["theorem", "lru"])
    lines = program("compare", "matmul", "--size=20", "--m=16", "--policy=theorem,lru",
                    "--format=json").stdout.splitlines()
    assert list(frame.ios) == [json.loads(line)["em"]["ios"] for line in lines]
    twin = tandem.run("matmul-twin", size=20, m=16, policy="lru")
    row = frame.set_index(["algorithm", "policy"]).loc["matmul-twin", "lru"]
    assert (row.tcu_time, row.weak_time, row.ios, row.lower_bound) == (
        twin.tcu.time, twin.weak.time, twin.em.ios, twin.transfer.lower_bound)


def test_compare_warns_of_a_solver_that_has_no_row():
    with pytest.warns(tandem.TandemWarning, match="closure-twin|squaring"):
        frame = tandem.compare("closure", size=8, memory=40, policy="theorem", machines="em")
    assert "closure" not in set(frame.algorithm)


def test_a_formula_is_an_expression():
    found = tandem.formula("matmul")
    n, s, latency = sympy.symbols("N s l")
    assert found["tcu_time"].subs({n: 64, s: 16, latency: 100}) == 30272
    assert found["ios"] == 4 * n**3 / s - n**2 and "s divides N" in found.domain


def test_a_curve_has_the_misses_of_each_memory(printed):
    expected = printed("curve", "matmul", "--size", 16, "--m", 4, "--memory", "16,64")["curve"]
    assert tandem.curve("matmul", size=16, m=4, memory=[16, 64]).to_dict("records") == expected


def test_the_plot_has_each_run_and_its_bounds():
    import matplotlib
    matplotlib.use("Agg")
    frame = tandem.compare("closure", size=12, m=4)
    drawn = {tuple(point) for line in tandem.plot(frame).lines for point in line.get_xydata()}
    assert drawn == {*zip(frame.ios, frame.weak_time),
                     *zip(frame.lower_bound, frame.weak_lower_bound)}
    with pytest.raises(tandem.InputError, match="all machines"):
        tandem.run("matmul", size=4, machines="tcu").plot()
