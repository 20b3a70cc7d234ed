#include <tandem/tcu/adapter.hpp>
#include <tandem/tcu/alike.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include <gtest/gtest.h>

namespace tandem::tcu {
namespace {

/// Fills 10 words in tiles of 4, and gives the number of passes that ran.
int fill_by_tiles(Machine& machine, bool with_phase = false) {
  const auto x = machine.allocate<double>({1, 10});
  int passes = 0;
  for (Alike tiles(machine); const Range cols : machine.tiles(10)) {
    tiles.run({cols.size()}, [&] {
      const auto phase = with_phase ? std::make_unique<Phase>(machine, "inner") : nullptr;
      machine.fill(1, x(all, cols));
      ++passes;
    });
  }
  return passes;
}

TEST(Alike, PassesAreSkippedOnlyWithoutDataAndCostTheSame) {
  TcuMachine real({16, 0});
  TcuMachine counter({16, 0}, Execution::count_only);
  EXPECT_EQ(fill_by_tiles(real), 3);
  EXPECT_EQ(fill_by_tiles(counter), 2);
  EXPECT_EQ(counter.cost(), (Cost{.cpu_time = 10}));
  EXPECT_EQ(real.cost(), counter.cost());
}

TEST(Alike, APassWithAPhaseIsNeverSkipped) {
  TcuMachine counter({16, 0}, Execution::count_only);
  EXPECT_EQ(fill_by_tiles(counter, true), 3);
  EXPECT_EQ(counter.phases(), (std::vector<PhaseCost<Cost>>{{"inner", {.cpu_time = 10}}}));
}

TEST(Alike, AnAdapterSeesEveryPassUnlessItSaysOtherwise) {
  struct Plain final : Adapter {
    explicit Plain(Machine& inner) : Adapter(inner) {}
  };
  TcuMachine counter({16, 0}, Execution::count_only);
  Plain plain(counter);
  EXPECT_EQ(fill_by_tiles(plain), 3);
}

TEST(Alike, AFalseMarkIsCaughtByARealRun) {
  TcuMachine machine({16, 0});
  const auto x = machine.allocate<double>({2, 3});
  Alike passes(machine);
  passes.run({}, [&] { machine.fill(1, x.row(0)); });
  EXPECT_THROW(passes.run({}, [&] { machine.fill(1, x); }), IllegalInstruction);
}

TEST(Alike, SumsShrinkingPassesAndTestsTheirMark) {
  for (const Execution execution : {Execution::real, Execution::count_only}) {
    for (const Index units : {0, 3}) {
      TcuMachine machine({.m = 4, .units = units > 0 ? std::optional(units) : std::nullopt},
                         execution);
      const auto x = machine.allocate<double>({1, 100});
      int passes = 0;
      Alike::shrinking(machine, 10, [&](Index k) {
        ++passes;
        machine.fill(0, x(all, {0, 20 - 2 * k}));
      });
      EXPECT_EQ(machine.cost().cpu_time, 110);
      EXPECT_EQ(machine.cost().parallel_time, units > 0 ? 40 : 0);
      EXPECT_EQ(passes, execution == Execution::real || units > 0 ? 10 : 3);
    }
  }
  TcuMachine machine({4, 0});
  const auto x = machine.allocate<double>({1, 100});
  EXPECT_THROW(Alike::shrinking(machine, 5,
                                [&](Index k) {
                                  machine.fill(0, x(all, {k * k, 100}));
                                }),
               IllegalInstruction);
}

}  // namespace
}  // namespace tandem::tcu
