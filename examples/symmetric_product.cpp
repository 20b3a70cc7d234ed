// An algorithm that declares its class by a contraction, and so has a lower bound at every size.
//
//     symmetric_product run gram --size 100
//     symmetric_product run gram --size 20000 --count-only
#include <tandem/algorithms/matmul.hpp>
#include <tandem/experiments/problems/matrices/matrix_problem.hpp>
#include <tandem/experiments/program/command_line.hpp>
#include <tandem/reductions/bounds/contraction_classes.hpp>

using namespace tandem;
using namespace tandem::experiments;
using tcu::all;

struct Gram : MatrixProblem<Gram, 1, double> {
  using MatrixProblem::MatrixProblem;
  static MatrixSpec spec() {
    return {.name = "gram-matrix",
            .summary = "G = A·Aᵀ",
            .inputs = {{"A", "N", "K"}},
            .output = {"G", "N", "N", Structure::symmetric},
            .verifier = "a product by plain loops"};
  }
  static Assessment check(const auto& in, const auto& g) {
    return assess_residual(in[0], in[0].transposed(), g);
  }
};

/// Forms each strip of the lower triangle, and copies it to the upper one.
void by_strips(tcu::Machine& machine, tcu::View<double> a, tcu::View<double> g) {
  for (const tcu::Range strip : machine.tiles(a.rows())) {
    const tcu::Range from{strip.begin, a.rows()};
    const tcu::Range below{strip.end, a.rows()};
    algorithms::matmul(machine, a(from, all), a(strip, all).transposed(), g(from, strip));
    machine.copy(g(below, strip).transposed(), g(strip, below));
  }
}

Plan<Gram> plan(const Request& /*request*/, const MatrixSizes& sizes) {
  const algorithms::Sides sides{{'i', sizes("N")}, {'j', sizes("N")}, {'k', sizes("K")}};
  return {.solve = by_strips,
          .claims = {.classes = {reductions::as_contraction("ik,jk->ij", sides,
                                                            {.arrays = "A,A", .where = "i>=j"})}}};
}

int main(int argc, char** argv) {
  return command_line(argc, argv, [](Catalogue& catalogue) {
    catalogue.add<Gram>(
        {.name = "gram", .summary = "one triangle, by strips", .plan = plan, .oblivious = true});
  });
}
