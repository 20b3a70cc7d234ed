// Counting without data skips passes. It must give what executing them gives, and execute few.
#include <tandem/experiments/problems/matrices/matrix_product.hpp>
#include <tandem/experiments/run/measures/standard.hpp>
#include <tandem/reductions/models/simulation_price.hpp>
#include <tandem/reductions/models/weak_machine.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include "fixtures/outcomes.hpp"

namespace tandem::experiments {
namespace {

/// It does not say that it is uniform, so no pass is skipped above it.
struct SeesEveryPass final : tcu::Adapter {
  explicit SeesEveryPass(tcu::Machine& inner) : Adapter(inner) {}
};

auto counts_of(const Job& job, const Request& request, bool skips) {
  tcu::TcuMachine unit(request.parameters, tcu::Execution::count_only);
  reductions::SimulationPrice price(request.io_parameters(), unit.m());
  reductions::WeakMachine weak(price);
  for (tcu::Machine* const machine : std::array<tcu::Machine*, 2>{&unit, &weak}) {
    SeesEveryPass every_pass(*machine);
    job.place(skips ? *machine : every_pass)->solve();
  }
  return std::tuple(unit.phases(), price.phases(), price.peak_words());
}

TEST(Counting, SkipsOnlyPassesWhoseCostItKnows) {
  const Catalogue catalogue = builtin_catalogue();
  // Each size has enough blocks for its outer loops to skip some.
  for (const auto& [name, size, m, memory] : {std::tuple{"gauss", 61, 16, 48},
                                              {"closure", 59, 16, 48},
                                              {"inverse", 37, 121, 363},
                                              {"gauss-em", 47, 4, 25},
                                              {"closure-em", 32, 4, 16},
                                              {"gauss-twin", 67, 4, 30},
                                              {"gauss-twin", 45, 4, 400},
                                              {"closure-twin", 53, 4, 30},
                                              {"intmul-em", 4000, 4, 21},
                                              {"intmul-twin", 9000, 4, 30},
                                              {"polyeval-twin", 150, 9, 27},
                                              {"stencil-em", 23, 4, 12},
                                              {"attention-em", 21, 4, 30}}) {
    for (const IoOptions& io : {IoOptions{.memory = memory}, {.memory = memory + 3, .block = 3}}) {
      const Request request{
          .algorithm = name, .size = size, .parameters = {m}, .count_only = true, .io = io};
      const Job job = catalogue.find(name).prepare(request);
      EXPECT_TRUE(counts_of(job, request, true) == counts_of(job, request, false))
          << name << ' ' << size << ' ' << io.block;
    }
  }
}

TEST(Counting, TheMarksHoldWhereATwinCanHoldNothing) {
  for (const char* job : {"dft-twin --size 16 --m 1 --accumulate --2d",
                          "closure-twin --size 20 --m 4 --via large-to-small --machines tcu"})
    EXPECT_EQ(test::json_of(fmt::format("run {}", job))["verified"], true);
}

TEST(Counting, ExecutesFewInstructionsOfEveryNativeAndTwin) {
  const Catalogue catalogue = builtin_catalogue();
  int counted = 0;
  for (const Algorithm& algorithm : catalogue.algorithms()) {
    if (!algorithm.oblivious || !(algorithm.native || algorithm.twin)) continue;
    for (const tcu::Index memory : {768, 25'600}) {
      const Observer observer{.on_counting = [&](tcu::Count instructions) {
        if (instructions > 100'000) throw std::runtime_error(algorithm.name + " is slow to count");
      }};
      const Request request{.algorithm = algorithm.name,
                            .size = 65'536,
                            .machines = {.tcu = false, .weak = false},
                            .count_only = true,
                            .io = {.memory = memory}};
      counted += detail::costs_alone(catalogue, request, observer).on_em->total.ios() > 0 ? 1 : 0;
    }
  }
  EXPECT_GE(counted, 2 * 16);
}

TEST(Counting, DoesNotKeepAJobWaitingThatIsTooLarge) {
  for (const char* job :
       {"gauss-em --size 30000", "dft-em --size 1000000000", "polyeval-em --size 1000000000",
        "stencil-em --size 100000", "attention --size 4 --head-size 4294967297"})
    test::expect_refusal(test::tandem_with(fmt::format("run {} --max-memory 1G", job)),
                         "needs about");

  Catalogue catalogue = builtin_catalogue();
  const auto plan = [](const Request&, const ProductSizes&) {
    return Plan<MatrixProduct>{.solve = {[](tcu::Machine& machine, auto, auto, auto c) {
                                 const auto scratch = machine.allocate<double>({1 << 20, 1 << 20});
                                 for (tcu::Index k = 0; k < scratch.size(); ++k)
                                   machine.fill({}, c.at(0, 0));
                               }}};
  };
  catalogue.add<MatrixProduct>(
      {.name = "unmarked", .summary = "", .plan = plan, .oblivious = true});
  test::expect_refusal(test::tandem_with("run unmarked --size 4 --max-memory 1G", {}, catalogue),
                       "the start of unmarked on this instance needs about 8 TiB");
}

}  // namespace
}  // namespace tandem::experiments
