// A new problem, and a recursive reduction of it. docs/guide/recursion.md explains it.
#include <tandem/experiments/problems/matrices/matrix_problem.hpp>
#include <tandem/experiments/problems/matrices/matrix_product.hpp>
#include <tandem/experiments/program/command_line.hpp>

using namespace tandem;
using namespace tandem::experiments;
using tcu::all;

struct TriangularSolve : MatrixProblem<TriangularSolve, 2, double, tcu::Complex> {
  using MatrixProblem::MatrixProblem;
  static MatrixSpec spec() {
    return {.name = "triangular-system",
            .summary = "X with L·X = B, for a lower triangular L",
            .inputs = {{"L", "N", "N", Structure::lower_triangular}, {"B", "N", "K"}},
            .output = {"X", "N", "K"},
            .verifier = "the equations"};
  }
  static auto generate(const MatrixPlace& at, auto random) {
    if (at.input == 1 || at.row != at.col) return random;
    return decltype(random){2.0 * static_cast<double>(at.sizes("N"))};
  }
  static Assessment check(const auto& in, const auto& x) {
    return assess_residual(in[0], x, in[1]);
  }
};

Plan<TriangularSolve> plan(const Request& /*request*/, const MatrixSizes& sizes,
                           Oracle<MatrixProduct>& oracle) {
  const Claims own{{{.formula = "O(NK)", .rest = static_cast<double>(sizes("N") * sizes("K"))}}};
  const auto divide = [](tcu::Machine& machine, auto l, auto b, auto x) {
    machine.map(std::divides<>{}, b, l.broadcast(b.shape()), x);
  };
  if (sizes("N") == 1) return {divide, own};

  const tcu::Range top{0, sizes("N") / 2};
  const tcu::Range rest{top.end, sizes("N")};
  const auto first = oracle.recurse<TriangularSolve>(sizes.with("N", top.size()));
  const auto second = oracle.recurse<TriangularSolve>(sizes.with("N", rest.size()));
  const auto product = oracle.plan({rest.size(), top.size(), sizes("K"), sizes.word});
  const auto solve = [=](tcu::Machine& machine, auto l, auto b, auto x) {
    first(machine, l(top, top), b(top, all), x(top, all));
    product(machine, l(rest, top), x(top, all), x(rest, all));
    machine.map(std::minus<>{}, b(rest, all), x(rest, all), b(rest, all));
    second(machine, l(rest, rest), b(rest, all), x(rest, all));
  };
  return {solve, own};
}

int main(int argc, char** argv) {
  return command_line(argc, argv, [](Catalogue& catalogue) {
    catalogue.add<TriangularSolve, MatrixProduct>({.name = "trisolve",
                                                   .summary = "substitution by halves",
                                                   .default_solver = "matmul",
                                                   .plan = plan,
                                                   .oblivious = true});
  });
}
