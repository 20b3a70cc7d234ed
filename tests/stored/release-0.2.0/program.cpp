// A program as it was written against release 0.2.0. It is never brought up to date.
#include <tandem/em/policies/lru.hpp>
#include <tandem/experiments/print/record_json.hpp>
#include <tandem/experiments/print/record_text.hpp>
#include <tandem/experiments/problems/matrices/matrix_problem.hpp>
#include <tandem/experiments/problems/matrices/matrix_product.hpp>
#include <tandem/experiments/run/conformance.hpp>
#include <tandem/experiments/run/run.hpp>
#include <tandem/reductions/bounds/certificate.hpp>

#include <iostream>

using namespace tandem;
using namespace tandem::experiments;

struct Gram : MatrixProblem<Gram, 1, double> {
  using MatrixProblem::MatrixProblem;
  static MatrixSpec spec() {
    return {"gram-matrix", "A·Aᵀ", {{"A", "N", "K"}}, {"G", "N", "N"}, "the equations"};
  }
  static Assessment check(const auto& in, const auto& g) {
    return assess_residual(in[0], in[0].transposed(), g);
  }
};

Plan<Gram> plan(const Request& /*request*/, const MatrixSizes& sizes,
                Oracle<MatrixProduct>& oracle) {
  const auto product = oracle.plan({sizes("N"), sizes("K"), sizes("N"), sizes.word});
  return {[=](tcu::Machine& machine, auto a, auto g) { product(machine, a, a.transposed(), g); }};
}

bool runs_its_own_problem() {
  Catalogue catalogue = builtin_catalogue();
  catalogue.add<Gram, MatrixProduct>({.name = "gram",
                                      .summary = "one product",
                                      .default_solver = "matmul",
                                      .plan = plan,
                                      .oblivious = true});
  catalogue.add_policy(
      {"mine", "LRU again", [](const Request&) { return std::make_unique<em::Lru>(); }});
  const Record record = run(catalogue, {.algorithm = "gram",
                                        .size = 64,
                                        .io = {.policy = policy_named("mine")},
                                        .precision = tcu::precision_named("a100-fp16")});
  std::cout << to_text(record) << to_json(record);
  return record.failures.empty() && record.error < record.error_bound &&
         record.on_tcu->total.time() == 30'272 && record.tall_transfer->holds() &&
         check_conformance(catalogue, "gram").failures.empty();
}

bool certifies() {
  reductions::Certificate machine(16, false);
  const auto a = machine.allocate<double>({8, 4});
  const auto b = machine.allocate<double>({4, 4});
  const auto c = machine.allocate<double>({8, 4});
  machine.multiply(a, b, c);
  return machine.membership(80).size == 128;
}

int main() { return runs_its_own_problem() && certifies() ? 0 : 1; }
