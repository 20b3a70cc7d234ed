#include <tandem/algorithms/matmul.hpp>
#include <tandem/reductions/models/large_on_small.hpp>
#include <tandem/reductions/models/simulation_price.hpp>
#include <tandem/reductions/models/streaming.hpp>
#include <tandem/tcu/recurring.hpp>

#include "fixtures/errors.hpp"
#include "fixtures/matrices.hpp"
#include "fixtures/random_views.hpp"
#include "fixtures/twins.hpp"

#include <gmock/gmock.h>

#include <set>

namespace tandem::reductions {
namespace {

using tcu::all, tcu::HeldFor, tcu::Index, tcu::Integer;

TEST(Hold, MovesEachWordAtMostOnceEachWayAndTakesNoStep) {
  for (const auto& [use, cost] : {std::pair{HeldFor::reading, em::Cost{12, 0}},
                                  {HeldFor::overwriting, {0, 12}},
                                  {HeldFor::updating, {12, 12}}}) {
    test::Twins twins(4);
    for (tcu::Machine* machine : twins.all()) {
      const auto x = test::scrambled<Integer>(*machine, {5, 7});
      std::ignore = machine->hold(x({1, 4}, {2, 6}), use);
    }
    EXPECT_EQ(twins.io.cost(), cost);
    EXPECT_EQ(twins.io.peak_words(), 12);  // All of M, with no word for the way in.
    EXPECT_EQ(twins.io.held_words(), 0);
    EXPECT_EQ(twins.tall.cost().time() + twins.under_weak.cost().time(), 0);
  }
}

TEST(Hold, GoingOverMIsAnErrorWithDataAndWithout) {
  test::Twins twins(4);
  SimulationPrice price(12, 4);
  for (tcu::Machine* machine : std::array<tcu::Machine*, 2>{&twins.simulated, &price}) {
    const auto x = machine->allocate<double>({2, 13});
    EXPECT_THROW(std::ignore = machine->hold(x.row(0), HeldFor::reading), em::MemoryExceeded);
    const auto held = machine->hold(x({0, 1}, {0, 12}), HeldFor::updating);
    EXPECT_THROW(machine->store(1.0, x.at(1, 0)), em::MemoryExceeded);
    EXPECT_THROW(std::ignore = machine->reserve<double>({1, 1}), em::MemoryExceeded);
    machine->fill(1.0, held);
  }
  EXPECT_EQ(twins.io.cost(), (em::Cost{12, 12}));
  EXPECT_EQ(price.cost(), (em::Cost{12, 12}));
}

TEST(Hold, WhatCouldSeeAStaleWordIsRefused) {
  test::Twins twins(16);
  tcu::Machine& machine = twins.simulated;
  const auto x = test::scrambled<double>(machine, {4, 4});
  const auto y = machine.allocate<double>({4, 4});
  const auto expect_refusal = [](const char* cause, const auto& action) {
    EXPECT_THAT(test::message_of<tcu::IllegalInstruction>(action), testing::HasSubstr(cause));
  };
  {
    const auto top = machine.hold(x({0, 2}, all), HeldFor::reading);
    expect_refusal("held for reading", [&] { machine.fill(0.0, top); });
    expect_refusal("held for reading", [&] { machine.fill(0.0, x.col(0)); });
    expect_refusal("held for reading", [&] { return machine.hold(top, HeldFor::updating); });
    expect_refusal("held for reading", [&] { machine.place(std::vector{1.0}, x.at(0, 0)); });
    machine.copy<double>(x, y);  // It lies only partly inside, so all of it streams.
  }
  EXPECT_EQ(twins.io.cost(), (em::Cost{8 + 16, 16}));
  const auto top = machine.hold(x({0, 2}, all), HeldFor::updating);
  expect_refusal("out of date", [&] { machine.copy<double>(x, y); });
  expect_refusal("out of date", [&] { return machine.inspect(top); });
  expect_refusal("out of date", [&] { return machine.hold(x.col(0), HeldFor::reading); });
  expect_refusal("interleave", [&] {
    return machine.hold(y.strided(0, {3, 3}, {2, 3}), HeldFor::reading);
  });
}

TEST(Hold, AnExceptionEndsItWithNothingWritten) {
  test::Twins twins(4);
  const auto x = test::placed<Integer>(twins.simulated, {1, 2}, {1, 2});
  const auto fail = [&] {
    const auto held = twins.simulated.hold(x, HeldFor::updating);
    twins.simulated.fill(0, held);
    throw std::runtime_error("stop");
  };
  EXPECT_THROW(fail(), std::runtime_error);
  EXPECT_EQ(twins.io.held_words(), 0);
  EXPECT_EQ(twins.simulated.inspect(x), (std::vector<Integer>{1, 2}));
}

TEST(Hold, PassesThroughAdaptersUnlessTheyKeepNothing) {
  const auto ios_of = [](const auto& adapter_on) {
    em::Machine io({.memory = 64});
    Simulation simulation(io, 4);
    WeakMachine weak(simulation);
    auto machine = adapter_on(weak);
    const auto x = test::scrambled<Integer>(machine, {8, 4});
    const auto c = machine.template allocate<Integer>({4, 4});
    {
      const auto held = machine.hold(x, HeldFor::reading);
      algorithms::matmul<Integer>(machine, held({0, 4}, all), held({4, 8}, all),
                                  machine.hold(c, HeldFor::overwriting));
    }
    EXPECT_EQ(machine.inspect(c), test::naive_product(machine, x({0, 4}, all), x({4, 8}, all)));
    return io.cost().ios();
  };
  EXPECT_EQ(ios_of([](tcu::Machine& inner) { return LargeOnSmall(inner, 16); }), 48);
  EXPECT_EQ(ios_of([](tcu::Machine& inner) { return Streaming(inner); }), 112);
}

// Strips of B that look alike are not, if only some of them are held.
TEST(Hold, CountingSkipsNoPassWhoseCostDependsOnWhatIsHeld) {
  const auto run = [](tcu::Machine& bottom) {
    WeakMachine machine(bottom);
    const auto a = test::scrambled<double>(machine, {4, 4});
    const auto b = test::scrambled<double>(machine, {4, 8});
    const auto c = machine.allocate<double>({4, 8});
    const auto kept = machine.hold(b(all, {4, 6}), HeldFor::reading);
    algorithms::matmul<double>(machine, a, b, c);
    tcu::Recurring::run(machine, {}, [&](tcu::Machine& outer) {
      for (const tcu::Range j : outer.tiles(8))
        tcu::Recurring::run(outer, {1}, [&](tcu::Machine& on) { on.copy(b(all, j), c(all, j)); });
    });
  };
  em::Machine io({.memory = 20});
  Simulation simulation(io, 4);
  SimulationPrice price(20, 4);
  run(simulation);
  run(price);
  // The hold; 16 calls, of which 4 find their B and 8 read C; and the words of B that are not held.
  EXPECT_EQ(io.cost().reads, 8 + (16 * 8 - 4 * 4 + 8 * 4) + 24);
  EXPECT_EQ(price.cost(), io.cost());
}

RC_GTEST_PROP(Hold, OfAnyViewMovesItsDistinctWordsAndChangesNoAnswer, ()) {
  em::Machine io({.memory = 64});
  Simulation simulation(io, 4);
  tcu::TcuMachine plain({4, 0});
  const auto x = test::scrambled<Integer>(simulation, {1, 100});
  const auto y = test::scrambled<Integer>(plain, {1, 100});
  const tcu::Operand pattern =
      test::any_view<Integer>(x, {test::pick(1, 5), test::pick(1, 5)}, 9).operand();
  RC_PRE(tcu::detail::distinct_words(pattern).has_value());
  const tcu::Range rows{test::pick(0, pattern.rows() - 1), pattern.rows()};
  const bool through_result = test::pick(0, 1) == 0;

  const auto run = [&](tcu::Machine& machine, const tcu::View<Integer>& array) {
    const auto view = array.strided(pattern.offset(), pattern.shape(), pattern.strides());
    const auto held = machine.hold(view, HeldFor::updating);
    const auto part = (through_result ? held : view)(rows, all);
    machine.map([](Integer u, Integer v) { return (3 * u + v) % 1009; }, part, part.reversed(),
                part);
    machine.fold(std::plus<>(), 1, part.transposed(), part.row(0).transposed());
  };
  run(simulation, x);
  run(plain, y);
  RC_ASSERT(simulation.inspect(x) == plain.inspect(y));
  std::set<Index> words;
  for (Index k = 0; k < pattern.size(); ++k) words.insert(pattern.address_of_entry(k));
  RC_ASSERT(io.cost().reads == std::ssize(words));
  RC_ASSERT(io.cost().writes == std::ssize(words));
}

}  // namespace
}  // namespace tandem::reductions
