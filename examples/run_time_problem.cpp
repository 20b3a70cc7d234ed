// A problem, an algorithm and a reduction that are made at run time. The first two arguments give
// the sides of A and B. C is their product over the side that they share: here, C = Aᵀ·B.
//
//     run_time_problem ki kj run ki-kj-by-product --size 40 --side-k 9 --via strassen
#include <tandem/experiments/problems/matrices/matrix_problem.hpp>
#include <tandem/experiments/program/command_line.hpp>

using namespace tandem;
using namespace tandem::experiments;

void add_product(Catalogue& catalogue, const std::string& a, const std::string& b) {
  const std::size_t in_a = a.find_first_of(b), in_b = b.find_first_of(a);
  if (a.size() != 2 || b.size() != 2 || in_a > 1 || in_a != a.find_last_of(b) || b[0] == b[1])
    throw InputError("begin with two pairs of letters that share one, such as: ki kj");
  const std::string name = a + "-" + b, i{a[1 - in_a]}, k{a[in_a]}, j{b[1 - in_b]};
  const auto left = [=](const auto& x) { return in_a == 1 ? x : x.transposed(); };
  const auto right = [=](const auto& x) { return in_b == 0 ? x : x.transposed(); };
  const AnyProblem problem = matrix_problem<double, tcu::Complex>(
      {name,
       "a product over " + k,
       {{"A", {a[0]}, {a[1]}}, {"B", {b[0]}, {b[1]}}},
       {"C", i, j},
       "the sums",
       {{k, "side-" + k}}},
      [=](const auto& in, const auto& c) { return assess_residual(left(in[0]), right(in[1]), c); });

  const auto loops = [=](tcu::Machine& machine, const Operands& x) {
    const auto input = tcu::Expression::input;
    const tcu::Operand p = left(x[0]), q = right(x[1]), &c = x[2];
    machine.map(0, {c});
    for (tcu::Index t = 0; t < p.cols(); ++t) {
      machine.map(input(0) + input(1) * input(2),
                  {c, p.slice(tcu::all, {t, t + 1}).broadcast(c.shape()),
                   q.slice({t, t + 1}, tcu::all).broadcast(c.shape()), c});
    }
  };
  catalogue.add(problem, {.name = name + "-by-loops",
                          .summary = "rank-1 updates on the CPU",
                          .plan = [=](const Request&, const AnySizes&) { return AnyPlan{{loops}}; },
                          .oblivious = true});

  const auto plan = [=](const Request&, const AnySizes& sizes, AnyOracle& oracle) {
    const auto product =
        oracle.plan({{{"rows", sizes(i)}, {"inner", sizes(k)}, {"cols", sizes(j)}}, sizes.word});
    return AnyPlan{{[=](tcu::Machine& machine, const Operands& x) {
      product(machine, left(x[0]), right(x[1]), x[2]);
    }}};
  };
  catalogue.add(problem, catalogue.problem("matrix-product"),
                {.name = name + "-by-product",
                 .summary = "one product of views",
                 .default_solver = "matmul",
                 .plan = plan,
                 .oblivious = true});
}

int main(int argc, char** argv) {
  const int own = argc < 3 ? 0 : 2;
  return command_line(argc - own, argv + own, [&](Catalogue& catalogue) {
    add_product(catalogue, own > 0 ? argv[1] : "", own > 0 ? argv[2] : "");
  });
}
