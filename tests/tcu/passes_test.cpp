#include <tandem/tcu/adapter.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include "fixtures/property.hpp"

#include <gtest/gtest.h>

namespace tandem::tcu {
namespace {

/// Takes so many CPU steps, in instructions of one shape.
void take_steps(Machine& machine, Count steps) {
  const auto word = machine.allocate<double>({1, 1});
  for ([[maybe_unused]] const Index k : machine.indices({0, steps}, alike)) machine.fill(0, word);
}

/// Gives the passes that ran.
int run_loop(Machine& machine, Index count, const Trend& trend, Count (*steps)(Index)) {
  int passes = 0;
  for (const Index k : machine.indices({0, count}, trend)) {
    take_steps(machine, steps(k));
    ++passes;
  }
  return passes;
}

TEST(MarkedLoops, SumAPolynomialFromAFewPasses) {
  TcuMachine counter({4, 0}, Execution::count_only);
  constexpr Count n = 1'000'000;
  // Two at each end, three that fix the polynomial, and one that tests it.
  EXPECT_EQ(run_loop(counter, n, steady(2), [](Index k) { return k * k; }), 8);
  EXPECT_EQ(counter.cost().cpu_time, (n - 1) * n * (2 * n - 1) / 6);
}

RC_GTEST_PROP(MarkedLoops, CostTheSameWithAndWithoutDataWhateverTheirEndsBreaksAndGroups, ()) {
  const Index begin = test::pick(-9, 9);
  const Range range{begin, begin + test::pick(-2, 150)};
  const Index width = test::pick(1, 3);
  const Index period = test::pick(1, 3);
  const Index turn = test::pick(-20, 170);
  const auto steps = [&](Range tile) {
    const Index k = (tile.begin - begin) / width;
    const bool is_odd = k == 0 || tile.end == range.end || (tile.begin <= turn && turn < tile.end);
    return is_odd ? 17 : (tile.begin < turn ? 3 * k : 200 - k) + k % period;
  };
  Count expected = 0;
  for (Index at = begin; at < range.end; at += width)
    expected += steps({at, std::min(at + width, range.end)});
  for (const Execution execution : {Execution::real, Execution::count_only}) {
    TcuMachine machine({4, 0}, execution);
    for (const Range tile :
         machine.tiles(range, width, steady(1).changing_at({turn}).in_groups_of(period)))
      take_steps(machine, steps(tile));
    RC_ASSERT(machine.cost().cpu_time == expected);
  }
}

TEST(MarkedLoops, BookSkippedPassesUnderTheirPhases) {
  TcuMachine counter({4, 0}, Execution::count_only);
  int passes = 0;
  for (const auto whole = counter.phase("whole");
       const Index k : counter.indices({0, 1000}, steady(1))) {
    take_steps(counter, 1);
    const auto outer = counter.phase("outer");
    take_steps(counter, k);
    for ([[maybe_unused]] const Index j : counter.indices({0, 50}, alike)) {
      const auto inner = counter.phase("inner");
      take_steps(counter, 2);
      ++passes;
    }
  }
  EXPECT_EQ(passes, 7 * 2);
  EXPECT_EQ(counter.phases(),
            (std::vector<PhaseCost<Cost>>{{"whole", {.cpu_time = 1000}},
                                          {"whole/outer", {.cpu_time = 499'500}},
                                          {"whole/outer/inner", {.cpu_time = 100'000}}}));
}

TEST(MarkedLoops, RunEveryPassThatHasAPhaseOfItsOwn) {
  TcuMachine counter({4, 0}, Execution::count_only);
  for (const Index k : counter.indices({0, 9}, alike)) {
    const auto phase = counter.phase(std::to_string(k));
    take_steps(counter, 1);
  }
  EXPECT_EQ(counter.phases().size(), 9U);
}

TEST(MarkedLoops, SkipResizedPassesOnlyWherePricesAreLinear) {
  /// It cuts calls at a height that is no multiple of the side.
  struct Cutting final : Adapter {
    explicit Cutting(Machine& inner) : Adapter(inner) {}
    [[nodiscard]] bool is_uniform() const override { return true; }
    [[nodiscard]] bool keeps_cpu_steps() const override { return true; }
    void on_multiply(const Multiply& x) override {
      inner().issue(Multiply{x.a, x.b, x.c, false, 25});
    }
  };
  const auto passes_on = [](Machine& machine, bool with_calls) {
    const auto x = machine.allocate<double>({200, 6});
    int passes = 0;
    for (const Range rows : machine.tiles(200, resized(1))) {
      const auto above = x({0, rows.end}, all);
      with_calls ? machine.multiply(above(all, {0, 2}), x({0, 2}, {2, 4}), above(all, {4, 6}))
                 : machine.fill(0, above);
      ++passes;
    }
    return passes;
  };
  TcuMachine plain({4, 0}, Execution::count_only);
  TcuMachine parallel({.m = 4, .units = 7}, Execution::count_only);
  Cutting cutting(plain);
  EXPECT_EQ(passes_on(plain, true), 7);
  EXPECT_EQ(plain.cost().unit_time, 2 * 100 * 101);
  EXPECT_EQ(passes_on(parallel, false), 100);
  EXPECT_EQ(passes_on(cutting, false), 7);
  EXPECT_EQ(passes_on(cutting, true), 100);
}

TEST(MarkedLoops, DoNotSkipThePeakOfInternalMemory) {
  const auto most_reserved = [](Execution execution, Index (*words)(Index)) {
    TcuMachine machine({4, 0}, execution);
    Index most = 0;
    for (const Index k : machine.indices({0, 40}, resized(2)))
      most = std::max(most, machine.reserve<double>({1, words(k)}).size());
    return most;
  };
  EXPECT_EQ(most_reserved(Execution::count_only, [](Index k) { return (k + 1) * (40 - k); }), 420);
  EXPECT_THROW(most_reserved(Execution::real, [](Index k) -> Index { return k == 20 ? 2 : 1; }),
               IllegalInstruction);
}

TEST(MarkedLoops, AFalsePromiseIsRefused) {
  TcuMachine real({4, 0});
  TcuMachine counter({4, 0}, Execution::count_only);
  EXPECT_THROW(run_loop(counter, 30, steady(1), [](Index k) { return k * k; }), IllegalInstruction);
  EXPECT_THROW(run_loop(real, 30, steady(), [](Index k) -> Count { return k == 20 ? 2 : 1; }),
               IllegalInstruction);
  EXPECT_THROW(run_loop(real, 30, alike, [](Index k) -> Count { return k == 29 ? 2 : 1; }),
               IllegalInstruction);
  const auto leave_early = [&] {
    for (const Index k : real.indices({0, 30}, alike)) {
      if (k == 20) break;
    }
  };
  EXPECT_THROW(leave_early(), IllegalInstruction);
  EXPECT_THROW(std::ignore = real.tiles({0, 4}, 0, alike), IllegalInstruction);
  EXPECT_THROW(std::ignore = real.tiles(4, steady(5)), IllegalInstruction);
}

TEST(MarkedLoops, ASumThatIsTooLargeIsAnOverflow) {
  for (const int degree : {1, 4}) {
    TcuMachine counter({4, 0}, Execution::count_only);
    EXPECT_THROW(run_loop(counter, INT64_MAX, steady(degree), [](Index k) { return k; }), Overflow);
  }
  TcuMachine counter({4, 0}, Execution::count_only);
  run_loop(counter, INT64_MAX, steady(4), [](Index) -> Count { return 1; });
  EXPECT_EQ(counter.cost().cpu_time, INT64_MAX);
}

}  // namespace
}  // namespace tandem::tcu
