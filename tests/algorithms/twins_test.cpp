// Each twin at any size, m and M: right on the I/O machine, within M, and counted alike without
// data.
#include <tandem/algorithms/intmul.hpp>
#include <tandem/algorithms/twin/closure_twin.hpp>
#include <tandem/algorithms/twin/dft_twin.hpp>
#include <tandem/algorithms/twin/gauss_twin.hpp>
#include <tandem/algorithms/twin/intmul_twin.hpp>
#include <tandem/algorithms/twin/matmul_twin.hpp>
#include <tandem/algorithms/twin/polyeval_twin.hpp>
#include <tandem/reductions/bounds/memberships.hpp>
#include <tandem/reductions/models/simulation_price.hpp>

#include "fixtures/matrices.hpp"
#include "fixtures/property.hpp"
#include "fixtures/references.hpp"
#include "fixtures/twins.hpp"

namespace tandem::algorithms {
namespace {

using tcu::all, tcu::Complex, tcu::Index, tcu::Integer, tcu::Machine, test::pick;

/// Inside a property: a unit, and an M that is tight, middling or ample for it.
struct TwinRig {
  /// `solve` gets a machine, and gives the array with the answer. So does this.
  template <class Solve>
  [[nodiscard]] auto answer_of(const Solve& solve) const {
    em::Machine io({.memory = settings.memory});
    reductions::Simulation simulation(io, side * side);
    reductions::SimulationPrice price(settings.memory, side * side);
    reductions::WeakMachine real(simulation);
    reductions::WeakMachine counted(price);
    const auto answer = solve(real);
    solve(counted);
    RC_ASSERT(price.cost().reads == io.cost().reads);
    RC_ASSERT(price.cost().writes == io.cost().writes);
    RC_ASSERT(price.peak_words() == io.peak_words());
    return real.inspect(answer);
  }

  template <class Solve>
  [[nodiscard]] auto by_sibling(const Solve& solve) const {
    tcu::TcuMachine machine({16, 0});
    return machine.inspect(solve(machine));
  }

  Index side = pick(1, 5);
  TwinSettings settings{
      std::max<Index>(8, *rc::gen::element<Index>(3 * side * side, pick(1, 14 * side * side),
                                                  pick(60, 400) * side * side)),
      pick(0, 3) == 0};
};

RC_GTEST_PROP(MatmulTwin, MultipliesViewsThatOverlapOrShareAnArrayWithTheResult, ()) {
  const TwinRig rig;
  const auto [p, r, q] = std::tuple(pick(0, 25), pick(0, 25), pick(0, 25));
  const Index kind = pick(0, 3);
  const auto solve_by = [&, p = p, r = r, q = q](const auto& product) {
    return [&, p, r, q](Machine& machine) {
      auto x = test::scrambled<Integer>(machine, {50, 25});
      auto apart = test::scrambled<Integer>(machine, {p, q});
      const auto a = kind == 0 ? x.strided(0, {p, r}, {2, 1}) : x({0, p}, {0, r});
      const auto b = kind == 1 ? x({0, q}, {0, r}).transposed() : x({0, r}, {0, q});
      product(machine, a, b, kind == 2 ? x({25, 25 + p}, {0, q}) : apart(all, all));
      return kind == 2 ? std::move(x) : std::move(apart);
    };
  };
  const auto twin = [&](Machine& machine, auto... views) {
    matmul_twin(machine, views..., rig.settings);
  };
  const auto sibling = [](Machine& machine, auto... views) { matmul(machine, views...); };
  RC_ASSERT(rig.answer_of(solve_by(twin)) == rig.by_sibling(solve_by(sibling)));
}

RC_GTEST_PROP(GaussTwin, SolvesAsEigenDoesWhateverTheScaleOfTheRows, ()) {
  const TwinRig rig;
  const Index n = pick(1, 45);
  const Panels panels = pick(0, 2) == 0 ? Panels::by_substitution : Panels::by_inverses;
  test::Complexes words;
  for (Index k = 0; k < n * (n + 1); ++k)
    words.emplace_back(k % (n + 2) == 0 ? 3 * n : k * k % 7 % 3 - 1, k % 5 % 2);
  const auto x = rig.answer_of([&](Machine& machine) {
    const auto system = machine.allocate<Complex>({n, n + 1});
    machine.place([&](Index i, Index j) { return words[i * (n + 1) + j] * std::pow(1e3, i % 3); },
                  system);
    auto solution = machine.allocate<Complex>({n, 1});
    gauss_twin<Complex>(machine, system, solution, rig.settings, panels);
    return solution;
  });
  RC_ASSERT(test::distance(x, test::eigen_solution(words, n)) < 1e-14);
}

TEST(GaussTwin, TrapsOnEachOfTheFourTrianglesAndOnAZeroPivot) {
  const auto solve = [](const auto& entry, Panels panels = Panels::by_inverses) {
    tcu::TcuMachine machine({64, 0});
    const auto system = machine.allocate<double>({12, 13});
    machine.place([&](Index i, Index j) { return i == j ? 1.0 : entry(i, j); }, system);
    gauss_twin<double>(machine, system, machine.allocate<double>({12, 1}), {192}, panels);
  };
  const auto growing_inverse = [](Index i, Index j) { return j < i ? -1.0 : 0.0; };
  const auto small_inverse = [](Index i, Index j) { return j < i ? std::pow(2.0, i - j) : 0.0; };
  for (const auto& lower : {+growing_inverse, +small_inverse}) {
    EXPECT_THROW(solve(lower), IllConditionedTile);
    EXPECT_THROW(solve([&](Index i, Index j) { return lower(j, i); }), IllConditionedTile);
    EXPECT_NO_THROW(solve(lower, Panels::by_substitution));
  }
  try {
    solve([](Index i, Index j) { return i + j == 19 && i * j == 90 ? 1.0 : 0.0; });
    ADD_FAILURE() << "rows 10 and 11 are the same";
  } catch (const ZeroPivot& error) {
    EXPECT_EQ(error.step(), 11);
  }
}

TEST(GaussTwin, ItsClassHasTheProductsOfItsBlocks) {
  for (const auto& [n, side] : {std::pair<Index, Index>{1, 4}, {12, 4}, {13, 4}, {50, 7}, {9, 1}}) {
    Index updates = 0;
    Index by_inverses = 0;
    for (const tcu::Range k : tcu::Tiles(n, side)) {
      updates += k.size() * (n - k.end) * (n + 1 - k.end);
      by_inverses += k.size() * k.size() * (n - k.end);
    }
    EXPECT_EQ(reductions::as_block_elimination(n, side)("W"), updates);
    EXPECT_EQ(reductions::as_elimination_by_inverses(n, side)("W"), updates + by_inverses);
  }
}

// One path through all vertices in a random order needs every pivot, in every kind of visit.
RC_GTEST_PROP(ClosureTwin, ClosesLongPaths, ()) {
  const TwinRig rig;
  const Index n = pick(1, 45);
  std::vector<Index> order{0};
  for (Index k = 1; k < n; ++k) order.insert(order.begin() + pick(0, k), k);
  std::vector<float> edges(n * n);
  for (Index k = 1; k < n; ++k) edges[order[k - 1] * n + order[k]] = 1;
  edges[pick(0, n * n - 1)] = 1;
  RC_ASSERT(rig.answer_of([&](Machine& machine) {
    auto x = test::placed(machine, {n, n}, edges);
    closure_twin<float>(machine, x, rig.settings);
    return x;
  }) == rig.by_sibling([&](Machine& machine) {
    auto x = test::placed(machine, {n, n}, edges);
    closure<float>(machine, x);
    return x;
  }));
}

RC_GTEST_PROP(DftTwin, TransformsAsFftwDoes, ()) {
  const TwinRig rig;
  const bool two_dimensional = pick(0, 4) == 0;
  const bool inverse = pick(0, 1) == 0;
  const Index smooth = (Index{1} << pick(0, 5)) * *rc::gen::element<Index>(1, 3, 5, 9);
  const tcu::Shape shape{pick(0, 2) == 0 ? pick(1, 40) : smooth, pick(1, 3)};
  const auto input = [&](Machine& machine) { return test::scrambled<Complex>(machine, shape); };
  const auto y = rig.answer_of([&](Machine& machine) {
    auto x = input(machine);
    (two_dimensional ? dft_2d_twin : dft_twin)(machine, x, x, rig.settings,
                                               inverse ? Direction::inverse : Direction::forward);
    return x;
  });
  RC_ASSERT(test::distance(y, test::fftw_transform(rig.by_sibling(input), shape, two_dimensional,
                                                   inverse)) < 1e-11);
}

RC_GTEST_PROP(IntmulTwin, GivesTheDigitsOfIntmul, ()) {
  const TwinRig rig;
  const auto [left, right, sign] = std::tuple(pick(1, 150), pick(1, 150), 2 * pick(0, 1) - 1);
  const auto solve_by = [left = left, right = right, sign = sign](const auto& product) {
    return [=](Machine& machine) {
      const auto x = machine.allocate<Integer>({1, left + right});
      machine.place([&](Index, Index k) { return (k < left ? sign : 1) * (255 - k * k % 97); }, x);
      auto digits = machine.allocate<Integer>(x.shape());
      product(machine, x(all, {0, left}), x(all, {left, left + right}), digits(all, all), 8);
      return digits;
    };
  };
  const auto twin = [&](Machine& machine, auto... rest) {
    intmul_twin(machine, rest..., rig.settings);
  };
  RC_ASSERT(rig.answer_of(solve_by(twin)) == rig.by_sibling(solve_by(&intmul)));
}

RC_GTEST_PROP(PolyevalTwin, GivesTheValuesOfPolyevalInSmallAndLargeFields, ()) {
  const TwinRig rig;
  const auto [n, p] = std::pair(pick(1, 30 * rig.side * rig.side), pick(1, 12));
  static const std::array fields{PrimeField(101), PrimeField(4'294'967'291)};
  const PrimeField field = fields.at(pick(0, 1));
  const auto solve_by = [n = n, p = p, field](const auto& evaluate) {
    return [=](Machine& machine) {
      const auto x = machine.allocate<Integer>({1, n + p});
      machine.place([&](Index, Index k) { return field.reduce(-1 - k * k * k); }, x);
      auto values = machine.allocate<Integer>({1, p});
      evaluate(machine, x(all, {0, n}), x(all, {n, n + p}), values(all, all));
      return values;
    };
  };
  const auto twin = [&](Machine& machine, auto... views) {
    polyeval_twin(machine, views..., rig.settings, field);
  };
  const auto sibling = [&](Machine& machine, auto... views) { polyeval(machine, views..., field); };
  RC_ASSERT(rig.answer_of(solve_by(twin)) == rig.by_sibling(solve_by(sibling)));
}

}  // namespace
}  // namespace tandem::algorithms
