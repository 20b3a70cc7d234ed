import networkx as nx
import pytest

import tandem


def test_a_recursion_counts_as_the_same_one_in_cpp(printed, counts):
    @tandem.problem(inputs={"L": "N N lower", "B": "N K"}, output="N K")
    def triangular(lower, b):
        import numpy as np
        return np.linalg.solve(lower, b)

    @tandem.reduction(triangular, to="matrix-product")
    def trisolve(machine, solve, lower, b, x):
        if len(lower) == 1:
            return machine.map(lambda word, pivot: word / pivot, b, lower, x)
        top, rest = slice(len(lower) // 2), slice(len(lower) // 2, None)
        trisolve(machine, solve, lower[top, top], b[top], x[top])
        solve(lower[rest, top], x[top], x[rest])
        machine.map(lambda word, product: word - product, b[rest], x[rest], b[rest])
        trisolve(machine, solve, lower[rest, rest], b[rest], x[rest])

    for via in ("matmul", "strassen", "matmul-twin"):
        record = tandem.run(trisolve, size=37, m=16, via=via, count_only=True)
        expected = printed("run", "trisolve", "--size", 37, "--m", 16, "--via", via, "--count-only",
                           example="triangular_solve")
        assert counts(record) == counts(expected)
        assert record.io_bounds == expected["io_bounds"]
        assert record.reductions[0].instances == expected["reductions"][0]["instances"] == 36


@pytest.mark.parametrize("name", [
    "matmul", "gauss", "closure", "apsd", "dft", "stencil", "intmul", "polyeval", "triangles",
    "boolmul", "polymul", "scan", "inverse", "conv", "attention"])
def test_each_built_in_problem_can_be_solved_and_reduced_to(name, counts):
    direct = tandem.run(name, size=13, m=16)

    @tandem.reduction(direct.problem, to=direct.problem, via=name)
    def passing(machine, solve, *operands):
        solve(*operands, **machine.sizes)

    record = tandem.run(passing, size=13, m=16)
    assert record.verified and counts(record, phases=False) == counts(direct, phases=False)


def test_instances_are_counted_through_marked_loops_and_chains(gram, by_product):
    @tandem.reduction("matrix-product", to="matrix-product")
    def by_columns(machine, solve, a, b, c):
        for j in machine.indices(c.shape[1], tandem.alike):
            solve(a, b[:, j], c[:, j])

    def instances(name, **options):
        return [x.instances for x in tandem.run(name, size=20, **options).reductions]

    assert instances(by_columns, count_only=True) == instances(by_columns) == [20]
    assert instances(by_product, via=by_columns) == [1, 20]
    assert instances("squaring", via=by_columns) == [5, 100]
    assert instances("network", via=by_columns) == [2, 80 + 20]

    @tandem.reduction("network-layers", to="matrix-product")
    def layers(machine, solve, a, b, c):
        solve(a, b, c)

    assert instances(layers) == [2]


def test_data_may_decide_the_instances():
    @tandem.reduction("reachability", to="boolean-product")
    def until_stable(machine, solve, reach):
        square, news = machine.allocate(reach.shape), machine.allocate((1, 1))
        while True:
            solve(reach, reach, square)
            machine.map(lambda new, old: new > old, square, reach, square)
            machine.fold(max, 0, square.reshape(1, -1), news)
            if not machine.load(news):
                return
            machine.map(max, square, reach, reach)

    for vertices, squarings in ((3, 2), (17, 5), (18, 6)):
        record = tandem.run(until_stable, nx.path_graph(vertices, nx.DiGraph))
        assert record.verified and record.reductions[0].instances == squarings


def test_declared_terms_cover_only_classical_solvers(gram):
    @tandem.reduction(gram, to="matrix-product",
                      terms=tandem.Terms("ki,kj->ij", dict(i="K", j="K", k="N"), arrays="A,A"))
    def declared(machine, solve, a, g):
        solve(a.T, a, g)

    def sources(via):
        return {x.source for x in tandem.run(declared, size=64, m=4, via=via).io_bounds}

    assert "segment argument with exponents" in sources("matmul") - sources("strassen")


def test_a_reduction_is_checked_and_has_a_formula(by_product):
    assert tandem.check(by_product)
    assert (tandem.formula(by_product, via="strassen").formulas
            == tandem.formula("strassen").formulas)


def test_operands_that_are_no_instance_are_refused(gram):
    @tandem.reduction(gram, to="matrix-product")
    def unturned(machine, solve, a, g):
        solve(a, a, g)

    with pytest.raises(tandem.IllegalInstruction, match="b must be inner×cols with inner = 3"):
        tandem.run(unturned, N=5, K=3)
