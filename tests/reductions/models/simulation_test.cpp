#include <tandem/algorithms/matmul.hpp>
#include <tandem/em/paged_memory.hpp>
#include <tandem/em/policies/lru.hpp>
#include <tandem/reductions/models/paged_simulation.hpp>
#include <tandem/reductions/models/simulation_price.hpp>

#include "fixtures/matrices.hpp"
#include "fixtures/random_views.hpp"
#include "fixtures/twins.hpp"

#include <gmock/gmock.h>

#include <functional>

namespace tandem::reductions {
namespace {

using tcu::all;
using tcu::Index;
using tcu::Integer;
using test::pick;
using test::placed;
using test::scrambled;

class Transfers : public testing::Test {
 protected:
  /// The transfers since the last look.
  em::Cost moved() { return twins.io.cost() - std::exchange(seen, twins.io.cost()); }

  test::Twins twins{16};
  tcu::Machine& machine = twins.simulated;
  tcu::Array<Integer> x = scrambled<Integer>(machine, {9, 4});
  tcu::Array<Integer> y = scrambled<Integer>(machine, {9, 4});
  em::Cost seen;
};

TEST_F(Transfers, OfACallAreItsRealEntries) {
  machine.multiply(x({0, 4}, all), x({4, 8}, all), y({0, 4}, all));
  EXPECT_EQ(moved(), (em::Cost{32, 16}));
  EXPECT_EQ(twins.io.peak_words(), 48);
  machine.multiply_add(x({0, 3}, {0, 2}), x({0, 2}, {0, 1}), y({0, 3}, {0, 1}));
  EXPECT_EQ(moved(), (em::Cost{6 + 2 + 3, 3}));
  machine.multiply(x, x({0, 4}, all), y);  // Three calls, and B comes in for each.
  EXPECT_EQ(moved(), (em::Cost{36 + 3 * 16, 36}));
}

TEST_F(Transfers, OfAMapAreEveryOperandEveryTime) {
  machine.fill(1, y);
  EXPECT_EQ(moved(), (em::Cost{0, 36}));
  machine.map([](Integer a, Integer b, Integer c) { return a + b + c; }, x, x,
              x.at(0, 0).broadcast(y.shape()), y);
  EXPECT_EQ(moved(), (em::Cost{108, 36}));
}

TEST_F(Transfers, OfTheOtherInstructionsFollowTheRules) {
  const auto indices = placed<Integer>(machine, {1, 4}, {3, 3, 0, 35});
  machine.fold(std::plus<>{}, 0, x, y.col(0));
  EXPECT_EQ(moved(), (em::Cost{36, 9}));
  machine.gather(x, indices, y.row(0));
  EXPECT_EQ(moved(), (em::Cost{8, 4}));
  machine.scatter(x.row(0), indices, y);
  EXPECT_EQ(moved(), (em::Cost{8, 4}));
  machine.scatter(std::plus<>{}, x.row(0), indices, y);
  EXPECT_EQ(moved(), (em::Cost{12, 4}));
  const Integer word = machine.load(x.at(1, 1));
  EXPECT_EQ(moved(), (em::Cost{1, 0}));
  machine.store(word, y.at(0, 0));
  EXPECT_EQ(moved(), (em::Cost{0, 1}));
}

TEST_F(Transfers, ATallCallDoesNotFitWithoutTheWeakAdapter) {
  EXPECT_THROW(twins.simulation.multiply(x, x({0, 4}, all), y), em::MemoryExceeded);
  EXPECT_EQ(moved(), em::Cost{});
  EXPECT_NO_THROW(machine.multiply(x, x({0, 4}, all), y));
}

TEST(Simulation, FailsWithOneWordLessThanThreeM) {
  em::Machine io({.memory = 47});
  Simulation simulation(io, 16);
  const auto x = scrambled<float>(simulation, {4, 4});
  EXPECT_THROW(simulation.multiply(x, x, simulation.allocate<float>({4, 4})), em::MemoryExceeded);
}

TEST(Simulation, AThreeInputStepFitsInThreeWordsWhateverItsTypes) {
  test::Twins twins(1);
  tcu::Machine& machine = twins.simulated;
  const auto x = placed<float>(machine, {1, 2}, {2, 3});
  const auto z = machine.allocate<tcu::Complex>({1, 2});
  machine.map([](float a, float b, float c) { return tcu::Complex(a, b * c); }, x, x, x, z);
  EXPECT_THAT(machine.inspect(z), testing::ElementsAre(tcu::Complex(2, 4), tcu::Complex(3, 9)));
  EXPECT_EQ(twins.io.peak_words(), 3);
}

/// Counts what passes through it, and can be made to lose writes.
struct WatchedStore final : em::Store {
  struct Watched final : em::Extent {
    Watched(WatchedStore& owner, std::unique_ptr<em::Extent> extent)
        : store(owner), inner(std::move(extent)) {}
    void read(em::Run run, std::byte* words) override {
      store.moved.reads += run.count;
      inner->read(run, words);
    }
    void write(const std::byte* words, em::Run run) override {
      store.moved.writes += run.count;
      if (!store.loses_writes) inner->write(words, run);
    }
    WatchedStore& store;
    std::unique_ptr<em::Extent> inner;
  };

  std::unique_ptr<em::Extent> allocate(Index words, std::size_t word_bytes) override {
    return std::make_unique<Watched>(*this, em::RamStore().allocate(words, word_bytes));
  }

  em::Cost moved;
  bool loses_writes = false;
};

TEST(Simulation, CountsWhatTheStoreSawAndGetsItsAnswerFromThere) {
  auto owned = std::make_unique<WatchedStore>();
  WatchedStore& store = *owned;
  em::Machine io(Simulation::parameters_for(16), std::move(owned));
  Simulation simulation(io, 16);
  WeakMachine machine(simulation);
  const auto a = scrambled<Integer>(machine, {7, 7});
  const std::vector<Integer> expected = test::naive_product(machine, a, a);

  store.moved = {};
  const auto c = algorithms::matmul(machine, a, a);
  EXPECT_EQ(store.moved, io.cost());
  EXPECT_EQ(machine.inspect(c), expected);

  store.loses_writes = true;
  EXPECT_NE(machine.inspect(algorithms::matmul(machine, a, a)), expected);
}

/// Runs one CPU instruction on views of `memory` that overlap in any way.
void run_step(tcu::Machine& machine, Index kind, const tcu::View<Integer>& memory,
              const std::vector<tcu::Operand>& patterns) {
  const auto view = [&](std::size_t k) {
    return memory.strided(patterns[k].offset(), patterns[k].shape(), patterns[k].strides());
  };
  const auto mix = [](Integer a, Integer b) { return (3 * a + b + 40) % 32; };
  if (kind == 0) machine.copy(view(0), view(3));
  if (kind == 1) machine.map(mix, view(0), view(3), view(3));
  if (kind == 2) {
    machine.map([mix](Integer a, Integer b, Integer c) { return mix(mix(a, b), c); }, view(0),
                view(1), view(2), view(3));
  }
  if (kind == 3) machine.fold(mix, 1, view(0), view(3).col(0));
  if (kind == 4) machine.gather(memory, view(0), view(3));
  if (kind == 5) machine.scatter(view(0), view(1), memory);
  if (kind == 6) machine.scatter(mix, view(0), view(1), memory);
}

RC_GTEST_PROP(Simulation, AgreesWithTheTcuItsPriceAndPagingOnRandomPrograms, ()) {
  const Index side = pick(1, 4);
  test::Twins twins(side * side);
  std::vector<Integer> words(32);
  for (Integer& word : words) word = pick(0, 31);
  const auto on_tcu = placed(twins.tall, {1, 32}, words);
  const auto on_io = placed(twins.simulated, {1, 32}, words);

  SimulationPrice price(twins.io.memory(), side * side);
  const auto priced = price.allocate<Integer>({1, 32});

  const Index block = pick(1, 3);
  em::Machine paged_io({pick(block, 40), block});
  em::PagedMemory memory(paged_io, std::make_unique<em::Lru>());
  PagedSimulation paged(memory, side * side);
  const auto on_paged = placed(paged, {1, 32}, words);

  for (int step = 0; step < 20; ++step) {
    const tcu::Shape shape{pick(1, 3), pick(1, 8)};
    std::vector<tcu::Operand> patterns(4);
    for (tcu::Operand& pattern : patterns) pattern = test::any_view(on_tcu, shape, 3).operand();
    const Index kind = pick(0, 6);
    run_step(twins.tall, kind, on_tcu, patterns);
    run_step(twins.simulated, kind, on_io, patterns);
    RC_ASSERT(twins.simulated.inspect(on_io) == twins.tall.inspect(on_tcu));
    run_step(price, kind, priced, patterns);
    RC_ASSERT(price.cost() == twins.io.cost() && price.peak_words() == twins.io.peak_words());
    RC_ASSERT(twins.io.cost().ios() <= 4 * twins.tall.cost().time());
    run_step(paged, kind, on_paged, patterns);
    RC_ASSERT(paged.inspect(on_paged) == twins.tall.inspect(on_tcu));
    RC_ASSERT(paged.cost().misses <= twins.io.cost().ios());
    paged.place(words, on_paged);
    twins.tall.place(words, on_tcu);
    twins.simulated.place(words, on_io);
  }
}

RC_GTEST_PROP(Simulation, AgreesWithTheTcuAndItsPriceWhenBlocksAreLong, ()) {
  const Index block = pick(2, 9);
  const em::Parameters parameters{block + pick(3, 40), block};
  const Index size = pick(32, 40);
  tcu::TcuMachine unit({1, 0});
  em::Machine io(parameters);
  Simulation simulation(io, 1);
  SimulationPrice price(parameters, 1);
  const auto on_tcu = unit.allocate<Integer>({1, size});
  const auto on_io = simulation.allocate<Integer>({1, size});
  const auto priced = price.allocate<Integer>({1, size});
  std::vector<Integer> words(size);
  for (Integer& word : words) word = pick(0, 31);

  for (int step = 0; step < 20; ++step) {
    unit.place(words, on_tcu);
    simulation.place(words, on_io);
    const tcu::Shape shape{pick(1, 3), pick(1, 8)};
    std::vector<tcu::Operand> patterns(4);
    for (tcu::Operand& pattern : patterns) pattern = test::any_view(on_tcu, shape, 3).operand();
    const Index kind = pick(0, 6);
    const em::Cost before = io.cost();
    const tcu::Count start = unit.cost().time();
    run_step(unit, kind, on_tcu, patterns);
    run_step(simulation, kind, on_io, patterns);
    run_step(price, kind, priced, patterns);
    RC_ASSERT(simulation.inspect(on_io) == unit.inspect(on_tcu));
    RC_ASSERT(price.cost() == io.cost() && price.peak_words() == io.peak_words());
    RC_ASSERT((io.cost() - before).ios() <= 5 * (unit.cost().time() - start));
  }
}

RC_GTEST_PROP(Simulation, ACopyThroughAReservedArrayIsTheMapOfItsWords, ()) {
  const tcu::Shape shape{pick(1, 3), pick(1, 5)};
  std::array<test::Twins, 2> twins{test::Twins(9), test::Twins(9)};
  std::vector<tcu::Operand> patterns;
  std::vector<std::vector<Integer>> results;
  for (const bool copies : {false, true}) {
    tcu::Machine& machine = twins.at(copies ? 1 : 0).simulated;
    const auto outside = scrambled<Integer>(machine, {1, 25});
    const auto inside = machine.reserve<Integer>({1, 25});
    while (patterns.size() < 4) patterns.push_back(test::any_view(outside, shape, 3).operand());
    const auto move = [&](const tcu::View<Integer>& from, const tcu::View<Integer>& to,
                          std::size_t k) {
      const auto source = from.strided(patterns[k].offset(), shape, patterns[k].strides());
      const auto target = to.strided(patterns[k + 1].offset(), shape, patterns[k + 1].strides());
      copies ? machine.copy(source, target)
             : machine.map([](Integer x) { return x; }, source, target);
    };
    move(outside, inside, 0);
    move(inside, outside, 2);
    results.push_back(machine.inspect(outside));
  }
  RC_ASSERT(results[0] == results[1]);
  RC_ASSERT(twins[0].io.cost() == twins[1].io.cost());
  RC_ASSERT(twins[0].io.peak_words() == twins[1].io.peak_words());
}

TEST(WeakMachine, StackedTwiceIsStillTheWeakMachine) {
  tcu::TcuMachine base({16, 10});
  WeakMachine once(base);
  WeakMachine twice(static_cast<tcu::Machine&>(once));
  const auto x = scrambled<double>(twice, {9, 4});
  twice.multiply_add(x, x({0, 4}, all), scrambled<double>(base, {9, 4}));
  EXPECT_EQ(base.cost(), (tcu::Cost{3, 78, 36}));
}

}  // namespace
}  // namespace tandem::reductions
