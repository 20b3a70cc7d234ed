// A problem, an algorithm and a reduction that are made at run time. The variable SIDES names the
// sides of A and B, and C is their product over the side that they share. Here, C = Aᵀ·B:
//
//     SIDES=ki-kj run_time_problem run ki-kj-by-product --size 40 --side-k 9 --via strassen
#include <tandem/experiments/problems/matrices/matrix_problem.hpp>
#include <tandem/experiments/program/command_line.hpp>

using namespace tandem;
using namespace tandem::experiments;
using tcu::all, tcu::Expression, tcu::Machine, tcu::Operand;

void add_product(Catalogue& catalogue) {
  const std::string name = std::getenv("SIDES") != nullptr ? std::getenv("SIDES") : "ki-kj";
  if (name.size() != 5 || name[2] != '-' || std::set(name.begin(), name.end()).size() != 4 ||
      name[0] == name[1] || name[3] == name[4])
    throw InputError("SIDES must be two pairs of letters that share one, such as ki-kj");
  const std::size_t in_a = name.find_first_of(name.substr(3)), in_b = name.rfind(name[in_a]);
  const std::string i{name[1 - in_a]}, k{name[in_a]}, j{name[7 - in_b]};
  const auto left = [=](const auto& a) { return in_a == 1 ? a : a.transposed(); };
  const auto right = [=](const auto& b) { return in_b == 3 ? b : b.transposed(); };

  const std::vector<MatrixShape> inputs{{"A", {name[0]}, {name[1]}}, {"B", {name[3]}, {name[4]}}};
  const AnyProblem problem = matrix_problem<double, tcu::Complex>(
      {name, "a product over " + k, inputs, {"C", i, j}, "the sums", {{k, "side-" + k}}},
      [=](const auto& in, const auto& c) { return assess_residual(left(in[0]), right(in[1]), c); });

  const auto updates = [=](Machine& machine, const Operands& x) {
    const Operand a = left(x[0]), b = right(x[1]), c = x[2];
    const Expression step = Expression::input(0) + Expression::input(1) * Expression::input(2);
    machine.map(0, {c});
    for (const tcu::Range t : tcu::Tiles(a.cols(), 1))
      machine.map(
          step, {c, a.slice(all, t).broadcast(c.shape()), b.slice(t, all).broadcast(c.shape()), c});
  };
  catalogue.add(problem, {.name = name + "-by-loops",
                          .summary = "rank-1 updates on the CPU",
                          .plan = [=](const auto&...) { return AnyPlan{{updates}}; },
                          .oblivious = true});

  const auto plan = [=](const Request&, const AnySizes& sizes, AnyOracle& oracle) {
    const auto product =
        oracle.plan({{{"rows", sizes(i)}, {"inner", sizes(k)}, {"cols", sizes(j)}}, sizes.word});
    return AnyPlan{{[=](Machine& machine, const Operands& x) {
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

int main(int argc, char** argv) { return command_line(argc, argv, add_product); }
