import json

import networkx as nx
import pytest

import tandem


def rows_in(folder):
    rows = [json.loads(line) for line in (folder / "results.jsonl").read_text().splitlines()]
    for row in rows:
        for machine in ("tcu", "weak", "em"):
            del row[machine]["seconds"]
    return sorted(rows, key=json.dumps)


def test_it_keeps_and_resumes_the_programs_rows(tmp_path, program, capsys):
    spec = tmp_path / "spec.toml"
    spec.write_text('algorithm = ["matmul", "strassen"]\nsize = [8, 16]\nm = 16\n')
    program("sweep", spec, "--out", tmp_path / "theirs")
    tandem.sweep(algorithm=["matmul", "strassen"], size=8, m=16, out=tmp_path / "ours")
    assert "2 run now, 2 from before" in program("sweep", spec, "--out", tmp_path / "ours").stderr
    assert rows_in(tmp_path / "ours") == rows_in(tmp_path / "theirs")

    frame = tandem.sweep("matmul", size=range(16, 33, 16), m=16, out=tmp_path / "theirs")
    assert "1 run now, 1 from before" in capsys.readouterr().err
    assert list(frame["size"]) == [16, 32]
    assert len(tandem.sweep(spec, out=tmp_path / "theirs", progress=False)) == 4
    assert capsys.readouterr().err == ""


def test_objects_are_known_by_their_contents(tmp_path, capsys):
    graphs = [nx.path_graph(5), nx.path_graph(5, nx.DiGraph), nx.cycle_graph(9)]
    tandem.sweep("closure", files=graphs[:2], m=4, out=tmp_path)
    frame = tandem.sweep("closure", files=graphs[::-1], m=4, out=tmp_path)
    assert "1 run now, 2 from before" in capsys.readouterr().err
    assert list(frame.ios) == [tandem.run("closure", x, m=4).em.ios for x in graphs[::-1]]
    assert list(frame.instance) == [0, 1, 2]


def test_an_input_is_the_same_for_every_problem():
    path = [(0, 1), (1, 2)]
    assert list(tandem.sweep(["closure", "triangles"], path).ios) == [
        tandem.run(name, nx.path_graph(3)).em.ios for name in ("closure", "triangles")]
    with pytest.raises(tandem.InputError, match="different ways"):
        tandem.sweep(["closure", "matmul"], path)


def test_definitions_are_swept_with_their_options(by_product, strips):
    frame = tandem.sweep(by_product, size=8, K=[None, 3], via=[strips, ["matmul", "ozaki"]], m=16)
    assert list(frame.via) == ["strips", "matmul,ozaki"] * 2 and frame.verified.all()
    assert frame.ios[2] == tandem.run(by_product, N=8, K=3, m=16).em.ios


def test_large_counts_stay_exact_beside_missing_ones():
    frame = tandem.sweep("matmul", size=2**20 + 1, count_only=True, machines=["tcu", "em"])
    assert frame.ios[1] == tandem.run("matmul", size=2**20 + 1, count_only=True).em.ios > 2**53
    assert frame.ios.isna()[0]


def test_a_failed_point_has_its_traceback():
    @tandem.algorithm("matrix-product")
    def fragile(machine, a, b, c):
        assert len(a) != 5, "not five"
        machine.multiply(a, b, c)

    with pytest.warns(tandem.TandemWarning, match="2 of 3 points"):
        frame = tandem.sweep(fragile, size=[4, 5, 20])
    assert frame.verified[0] and all("in fragile" in x for x in frame.failures[1:])


@pytest.mark.parametrize("change", [
    dict(default=2), dict(outer=2), dict(method="another"), dict(reference=lambda x: x + 0)])
def test_rows_of_another_definition_are_pointed_out(change, tmp_path):
    def sweep(default=1, outer=1, method="", reference=lambda x: x):
        same = tandem.problem(inputs={"X": "N"}, output="N", name="same")(reference)

        @tandem.algorithm(same, method=method)
        def copying(machine, x, out, *, times=default):
            for _ in range(times * outer):
                machine.copy(x, out)
        return tandem.sweep(copying, size=4, out=tmp_path)

    sweep()
    sweep()
    with pytest.warns(tandem.TandemWarning, match="another version of copying"):
        sweep(**change)


def test_its_rows_go_into_a_report(by_product, tmp_path):
    tandem.sweep(by_product, size=[4, 8], out=tmp_path)
    assert "by_product" in tandem.report(tmp_path).read_text()


def test_a_contraction_keeps_its_spec():
    assert list(tandem.sweep("einsum", spec=["ij,j->i", "i,i->"], size=4).spec) == [
        "ij,j->i", "i,i->"]


@pytest.mark.parametrize("options, message", [
    (dict(m=[16, 15]), "^m must be a perfect square"), (dict(sise=3), "did you mean 'size'"),
    (dict(m=[]), "empty list"), (dict(policy='"\nx = 1'), "--policy cannot be")])
def test_a_mistake_is_found_before_anything_runs(options, message):
    with pytest.raises(tandem.InputError, match=message):
        tandem.sweep("matmul", size=8, **options)
