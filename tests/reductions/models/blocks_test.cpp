// The simulation and its price when B > 1.
#include <tandem/reductions/models/simulation.hpp>
#include <tandem/reductions/models/simulation_price.hpp>
#include <tandem/reductions/models/weak_machine.hpp>

#include "fixtures/matrices.hpp"
#include "fixtures/random_views.hpp"

#include <gmock/gmock.h>

#include <map>
#include <set>

namespace tandem::reductions {
namespace {

using tcu::all, tcu::HeldFor, tcu::Index, tcu::Integer;

/// The transfers of `program(machine)` at m = 16, which must be the same with data and without.
em::Cost transfers_of(const em::Parameters& parameters, const auto& program) {
  em::Machine io(parameters);
  Simulation simulation(io, 16);
  SimulationPrice price(parameters, 16);
  for (tcu::Machine* bottom : std::array<tcu::Machine*, 2>{&simulation, &price}) {
    WeakMachine machine(*bottom);
    program(machine);
  }
  EXPECT_EQ(price.cost(), io.cost());
  EXPECT_EQ(price.peak_words(), io.peak_words());
  return io.cost();
}

// The examples in docs/reference/cost-rules.md.
TEST(Blocks, CostWhatIsWorkedOutByHand) {
  using Matrix = tcu::View<double>;
  const auto on_a_matrix = [](const auto& step) {
    return transfers_of({52, 4}, [&](tcu::Machine& machine) {
      step(machine, test::scrambled<double>(machine, {8, 8}));
    });
  };
  const auto call_at = [&](Index left) {
    return on_a_matrix([left](tcu::Machine& machine, const Matrix& x) {
      machine.multiply(x({0, 4}, {0, 4}), x({0, 4}, {4, 8}), x({4, 8}, {left, left + 4}));
    });
  };
  EXPECT_EQ(call_at(4), (em::Cost{8, 4}));
  EXPECT_EQ(call_at(2), (em::Cost{8 + 8, 8}));
  EXPECT_EQ(on_a_matrix([](tcu::Machine& on, const Matrix& x) { on.fill(0.0, x.row(1)); }),
            (em::Cost{0, 2}));
  EXPECT_EQ(on_a_matrix([](tcu::Machine& on, const Matrix& x) { on.fill(0.0, x.col(1)); }),
            (em::Cost{8, 8}));
  EXPECT_EQ(on_a_matrix([](tcu::Machine& on, const Matrix& x) { on.store(0.0, x.at(3, 3)); }),
            (em::Cost{1, 1}));
}

TEST(Blocks, OneOfThemIsSetAside) {
  const auto holding = [](Index words) {
    return transfers_of({52, 4}, [words](tcu::Machine& machine) {
      std::ignore = machine.hold(machine.allocate<double>({1, words}), HeldFor::reading);
    });
  };
  EXPECT_EQ(holding(48), (em::Cost{12, 0}));
  EXPECT_THROW(holding(49), em::MemoryExceeded);
}

RC_GTEST_PROP(Blocks, AHoldCostsThoseThatItsWordsTouch, ()) {
  const Index block = test::pick(2, 9);
  const Index size = block * test::pick(50, 55);
  em::Machine io({64, block});
  Simulation simulation(io, 16);
  const tcu::Operand pattern = test::any_view<Integer>(simulation.allocate<Integer>({1, size}),
                                                       {test::pick(1, 5), test::pick(1, 5)}, 9)
                                   .operand();
  RC_PRE(tcu::detail::distinct_words(pattern).has_value());
  std::map<Index, std::set<Index>> blocks;
  for (Index k = 0; k < pattern.size(); ++k)
    blocks[pattern.address_of_entry(k) / block].insert(pattern.address_of_entry(k));
  const auto in_part =
      std::ranges::count_if(blocks, [&](const auto& x) { return std::ssize(x.second) < block; });

  const em::Cost cost = transfers_of({64, block}, [&](tcu::Machine& machine) {
    const auto x = test::scrambled<Integer>(machine, {1, size});
    std::ignore = machine.hold(x.strided(pattern.offset(), pattern.shape(), pattern.strides()),
                               HeldFor::updating);
  });
  RC_ASSERT(cost == (em::Cost{std::ssize(blocks) + in_part, std::ssize(blocks)}));
}

TEST(Blocks, TwoRowsCanFillOneTogether) {
  const em::Cost cost = transfers_of({50, 2}, [](tcu::Machine& machine) {
    // The words 0, 2, 3 and 5.
    machine.fill(0.0, machine.allocate<double>({1, 8}).strided(0, {2, 2}, {3, 2}));
  });
  EXPECT_EQ(cost, (em::Cost{2, 3}));
}

TEST(Blocks, PassesOfOneShapeAreSkippedOnlyIfTheyMoveEvenly) {
  const auto filling = [](const tcu::Trend& trend, Index (*start)(Index)) {
    return transfers_of({52, 4}, [&](tcu::Machine& machine) {
      const auto x = machine.allocate<double>({1, 4000});
      for (const tcu::Range k : machine.tiles({0, 40}, 1, trend))
        machine.fill(0.0, x(all, {start(k.begin), start(k.begin) + 4}));
    });
  };
  // Four words from a multiple of 4 are one write. Any others are two reads and two writes.
  EXPECT_EQ(filling(tcu::alike, [](Index k) { return k * k; }), (em::Cost{40, 20 + 40}));
  EXPECT_EQ(filling(tcu::alike.evenly(), [](Index k) { return 5 * k; }), (em::Cost{60, 10 + 60}));
}

}  // namespace
}  // namespace tandem::reductions
