// Programs and searches that try to beat the bounds on time.
#include <tandem/algorithms/twin/matmul_twin.hpp>
#include <tandem/reductions/bounds/memberships.hpp>
#include <tandem/reductions/bounds/time_bounds.hpp>

#include "fixtures/matrices.hpp"
#include "fixtures/twins.hpp"

#include <gtest/gtest.h>

namespace tandem::reductions {
namespace {

using tcu::all, tcu::Count, tcu::Index, tcu::Integer;

Count weak_bound(const Membership& sizes, const tcu::Parameters& unit) {
  return direct_time_bound(std::vector{sizes}, unit).value().time;
}

Count tcu_bound(const Membership& sizes, const tcu::Parameters& unit) {
  return direct_tcu_bound(std::vector{sizes}, unit).value().time;
}

TEST(TimeBounds, AreThoseWorkedOutByHand) {
  const Membership product = with_sums(classes::classical_product, 1 << 27, 1 << 18);
  EXPECT_EQ(weak_bound(product, {256, 100}), 32'768 * (356 + 128) - 131'072);
  EXPECT_EQ(tcu_bound(product, {256, 100}), 32'768 * (256 + 128) - 131'072);
  EXPECT_EQ(weak_bound(product, {.m = 256, .latency = 100, .accumulates = true}), 32'768 * 356);
  EXPECT_EQ(tcu_bound(product, {.m = 256, .latency = 100, .accumulates = true}), 32'768 * 256);
  EXPECT_EQ(weak_bound({classes::classical_product, 1 << 27}, {256, 100}), 32'768 * 356);
  EXPECT_EQ(weak_bound(product, {256, 10'000}), 1 << 27);

  const Membership transform = as_one_path_transform(1 << 18, 1);
  EXPECT_EQ(weak_bound(transform, {256, 100}), 1024 * 356 * 9 / 2);
  EXPECT_EQ(tcu_bound(transform, {256, 100}), (1 << 18) * 9 / 2);
}

TEST(TimeBounds, AWholeStepForEachAdditionWouldBeFalse) {
  tcu::TcuMachine counter({256, 100}, tcu::Execution::count_only);
  WeakMachine weak(counter);
  const auto x = weak.allocate<double>({1536, 512});
  algorithms::matmul_twin(weak, x({0, 512}, all), x({512, 1024}, all), x({1024, 1536}, all),
                          {1 << 20});
  EXPECT_EQ(counter.cost().time(), 32'768 * (356 + 128));
}

/// The most products of a call with so many rows, if `taken` of its words are partial sums.
Count most_products(Index rows, Index side, Index taken) {
  std::vector<Count> best(taken + 1, -1);
  best[0] = 0;
  for (Index k = 0; k < side; ++k) {  // Column k of A meets row k of B.
    const std::vector<Count> before = best;
    for (Index in_a = 0; in_a <= rows; ++in_a) {
      for (Index in_b = 0; in_b <= side; ++in_b) {
        for (Index used = 0; used + in_a + in_b <= taken; ++used) {
          if (before[used] < 0) continue;
          Count& after = best[used + in_a + in_b];
          after = std::max(after, before[used] + (rows - in_a) * (side - in_b));
        }
      }
    }
  }
  return best[taken];
}

/// An instruction that takes in some partial sums, and gives others.
struct Move {
  Count time;
  Count products;
  Count takes;
  Count gives;
};

/// More than a machine could do: any partial sums may be added, and every result is full.
std::vector<Move> moves_of(const tcu::Parameters& unit, Index most_rows) {
  const Index side = tcu::side_of(unit.m);
  std::vector<Move> moves{{1, 1, 0, 1}, {1, 1, 1, 1}, {1, 0, 2, 1}, {1, 0, 3, 1}};
  for (Index rows = side; rows <= most_rows; ++rows) {
    for (Index taken = 0; taken <= (rows + side) * side; ++taken) {
      for (Count products = 0; products <= most_products(rows, side, taken); ++products)
        moves.push_back(
            {rows * side + unit.latency, products, taken, tcu::ceil_div(products + taken, side)});
    }
  }
  return moves;
}

/// Over all sequences of moves that form so many products, and end with at most so many sums.
Count least_time(const std::vector<Move>& moves, Count products, Count sums) {
  std::vector least(products + 1, std::vector<Count>(products + 1, 1 << 30));
  least[0][0] = 0;
  for (Count formed = 0; formed <= products; ++formed) {
    for (Count live = formed; live >= 0; --live) {
      for (const auto& [time, more, takes, gives] : moves) {
        if (takes > live || formed + more > products) continue;
        Count& after = least[formed + more][live - takes + gives];
        after = std::min(after, least[formed][live] + time);
      }
    }
  }
  return *std::min_element(least[products].begin(), least[products].begin() + sums + 1);
}

TEST(TimeBounds, NoSequenceOfCallsAndStepsBeatsThemAndSomeMeetThem) {
  int met = 0;
  for (const tcu::Parameters unit :
       {tcu::Parameters{4, 0}, {4, 1}, {9, 0}, {9, 5}, {9, 30}, {16, 0}}) {
    const Index side = tcu::side_of(unit.m);
    const std::vector<Move> weak = moves_of(unit, side);
    const std::vector<Move> tall = moves_of(unit, side + 1);
    for (const auto& [products, sums] : {std::pair{54, 2}, {54, 6}, {64, 1}, {64, 16}, {37, 30}}) {
      const Membership sizes = with_sums(classes::classical_product, products, sums);
      const Count least = least_time(weak, products, sums);
      EXPECT_GE(least, weak_bound(sizes, unit));
      EXPECT_GE(least_time(tall, products, sums), tcu_bound(sizes, unit));
      met += least == weak_bound(sizes, unit) ? 1 : 0;
    }
  }
  EXPECT_GE(met, 10);
}

TEST(TimeBounds, AllowForAStepThatFormsTwoProductsOfASquare) {
  constexpr Index n = 5;
  tcu::TcuMachine machine({1, 100});
  const auto a = test::scrambled<Integer>(machine, {n, n});
  const auto c = machine.allocate<Integer>({n, n});
  for (Index entry = 0; entry < n * n; ++entry) {
    const auto [i, j] = std::pair(entry / n, entry % n);
    const Index other = i != j ? j : (i + 1) % n;
    if (i != j) {
      machine.map([](Integer x, Integer y, Integer z) { return x * y + y * z; }, a.at(i, i),
                  a.at(i, j), a.at(j, j), c.at(i, j));
    } else {
      machine.map([](Integer x, Integer y, Integer z) { return x * x + y * z; }, a.at(i, i),
                  a.at(i, other), a.at(other, i), c.at(i, i));
    }
    for (Index k = 0; k < n; ++k) {
      if (k == i || k == other) continue;
      machine.map([](Integer sum, Integer x, Integer y) { return sum + x * y; }, c.at(i, j),
                  a.at(i, k), a.at(k, j), c.at(i, j));
    }
  }
  EXPECT_EQ(machine.inspect(c), test::naive_product<Integer>(machine, a, a));
  EXPECT_EQ(machine.cost().time(), n * n * n - n * n);
  EXPECT_EQ(weak_bound(as_classical_squares(n, 1), {1, 100}), machine.cost().time());
}

TEST(TimeBounds, AllowForStepsThatAddSeveralSquaresInACertifiedRun) {
  // One step takes three squares, and each other adds two.
  const Membership squares = with_sums(classes::certified_square, 1001, 1);
  EXPECT_EQ(weak_bound(squares, {1, 100}), 1 + 998 / 2);
  EXPECT_EQ(weak_bound(squares, {.m = 1, .latency = 100, .accumulates = true}), 334);
}

TEST(TimeBounds, AllowForAStepThatTakesTwoCoefficientsToAPoint) {
  constexpr Index degree = 40;
  tcu::TcuMachine machine({1, 100});
  const auto a = test::scrambled<double>(machine, {degree / 2, 2});
  const auto x = test::placed<double>(machine, {1, 1}, {-1});
  const auto parts = machine.allocate<double>({degree / 2, 1});
  for (Index k = 0; k < degree / 2; ++k) {
    machine.map([k](double u, double v, double y) { return (u + v * y) * std::pow(y, 2 * k + 1); },
                a.at(k, 0), a.at(k, 1), x, parts.row(k));
  }
  for (Index k = 1; k + 1 < degree / 2; k += 2)
    machine.map([](double u, double v, double w) { return u + v + w; }, parts.row(0), parts.row(k),
                parts.row(k + 1), parts.row(0));
  machine.map(std::plus<>(), parts.row(0), parts.row(degree / 2 - 1), parts.row(0));
  double value = 0;
  for (double power = 1; const double coefficient : machine.inspect(a))
    value += coefficient * (power = -power);
  EXPECT_EQ(machine.inspect(parts.row(0))[0], value);
  EXPECT_EQ(machine.cost().time(), 3 * degree / 4);
  EXPECT_EQ(weak_bound(as_pointwise_evaluation(degree + 1, 1), {1, 100}), machine.cost().time());
}

TEST(TimeBounds, OfTheTransformAreMetByAFullCallAndByStepsOfThree) {
  EXPECT_EQ(weak_bound(as_one_path_transform(16, 16), {256, 100}), 356);
  EXPECT_EQ(tcu_bound(as_one_path_transform(16, 1000), {256, 0}), 1000 * 16);
  EXPECT_EQ(weak_bound(as_one_path_transform(81, 1), {256, 10'000}), 4 * 81);
  EXPECT_EQ(tcu_bound(as_one_path_transform(81, 1), {1, 0}), 4 * 81);
}

// From one call to the next, one of the three tiles stays. None can keep two.
TEST(TimeAgainstIos, FullCallsInTheOrderOfASnakeMeetTheTradeOff) {
  constexpr Index side = 2;
  constexpr Index n = 8;
  test::Twins twins(side * side);
  tcu::Machine& machine = twins.simulated;
  const auto a = test::scrambled<Integer>(machine, {n, n});
  const auto b = test::scrambled<Integer>(machine, {n, n}, 1);
  const auto c = machine.allocate<Integer>({n, n});
  std::array<std::optional<tcu::Holding<Integer>>, 3> held;
  const auto keep = [&](std::size_t which, const tcu::View<Integer>& x, Index i, Index j) {
    const auto tile = x({i * side, (i + 1) * side}, {j * side, (j + 1) * side});
    auto& place = held.at(which);
    if (!place || !are_same_words(place->operand(), tile.operand()))
      place.emplace(machine, tile, which == 2 ? tcu::HeldFor::overwriting : tcu::HeldFor::reading);
    return tile.operand();
  };
  constexpr Index tiles = n / side;
  const auto back_and_forth = [](Index step) {
    return step / tiles % 2 == 0 ? step % tiles : tiles - 1 - step % tiles;
  };
  for (Index call = 0; call < tiles * tiles * tiles; ++call) {
    const auto [i, j, k] =
        std::tuple(call / tiles / tiles, back_and_forth(call / tiles), back_and_forth(call));
    machine.issue(
        tcu::Multiply{keep(0, a, i, k), keep(1, b, k, j), keep(2, c, i, j), call % tiles > 0});
  }
  for (auto& place : held) place.reset();
  EXPECT_EQ(machine.inspect(c), test::naive_product<Integer>(machine, a, b));
  EXPECT_EQ(twins.io.cost().ios(), 2 * n * n * n / side + side * side);
}

}  // namespace
}  // namespace tandem::reductions
