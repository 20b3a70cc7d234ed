// What most twins are made of: a block that stays in internal memory while the unit adds a product
// to it.
#pragma once

#include <tandem/algorithms/blocks/rings.hpp>
#include <tandem/algorithms/twin/budget.hpp>
#include <tandem/tcu/instructions/overlap.hpp>

#include <numeric>
#include <optional>

namespace tandem::algorithms::detail {

/// The unit's own addition, of two or three words.
template <tcu::Word T>
struct PlainSum {
  T operator()(T x, T y) const { return WordRing<T>().plus(x, y); }
  T operator()(T x, T y, T z) const { return (*this)((*this)(x, y), z); }
};

/// The widest block of so many rows that fits beside what HeldProducts needs for it, which is a
/// piece of A, a piece of B, and for pairs the scratch and a block of X. It may be 0 or less.
[[nodiscard]] inline tcu::Index widest_block(const Budget& budget, tcu::Index rows,
                                             tcu::Index inner) {
  const tcu::Index depth = std::clamp<tcu::Index>(inner, 1, budget.depth());
  const tcu::Index beside = budget.words - depth * budget.side;
  if (!budget.pairs || inner <= budget.side) return beside / rows - depth;
  return (beside - budget.block) / rows - depth - 2 * budget.side;
}

/// The side of the largest square block of whole tiles that fits so.
[[nodiscard]] inline tcu::Index square_block(const Budget& budget) {
  tcu::Index side = round_down(whole_root(budget.words), budget.side);
  while (widest_block(budget, side, budget.depth()) < side) side -= budget.side;
  return side;
}

/// The longest blocks of whole tiles that fit so: as many rows as this for `side` columns, and as
/// many columns for `side` rows.
[[nodiscard]] inline tcu::Shape longest_blocks(const Budget& budget, tcu::Index side) {
  tcu::Index rows = side;
  while (widest_block(budget, rows + budget.side, budget.depth()) >= side) rows += budget.side;
  return {rows, round_down(widest_block(budget, side, budget.depth()), budget.side)};
}

/// The trend of a loop over blocks of `side`. Its inner loops cut what lies before or after a block
/// into pivots that go together, or into the `longest` blocks, so their short last pieces recur.
[[nodiscard]] inline tcu::Trend trend_of_blocks(const Budget& budget, tcu::Index side, int degree,
                                                tcu::Shape longest = {1, 1}) {
  tcu::Index period = 1;
  for (const tcu::Index piece : {budget.depth(), longest.rows, longest.cols})
    period = std::lcm(period, piece / std::gcd(piece, side));
  return tcu::steady(degree).in_groups_of(period).evenly();
}

/// `Sum` adds two or three words. If it also takes one, it cuts sums back, as ∨ does.
template <tcu::Word T, class Sum = PlainSum<T>>
class HeldProducts {
 public:
  using View = tcu::View<T>;

  HeldProducts(tcu::Machine& machine, const Budget& budget) : machine_(machine), budget_(budget) {}

  /// C = A·B, where C is in internal memory. Each word of A and B is read once.
  void assign(const View& a, const View& b, const View& c) const {
    if (a.cols() == 0) return machine_.fill(T{}, c);
    const tcu::Index first = std::min(budget_.side, a.cols());
    by_calls(a(tcu::all, {0, first}), b({0, first}, tcu::all), c, false);
    add(a(tcu::all, {first, a.cols()}), b({first, a.cols()}, tcu::all), c);
  }

  /// C += A·B
  void add(const View& a, const View& b, const View& c) const {
    if (a.cols() == 0) return;
    if (budget_.pairs) return by_pairs(c, a, b, c);
    by_calls(a, b, c, true);
    if constexpr (std::invocable<Sum, T>) machine_.map(tcu::Pure{Sum()}, c, c);
  }

  /// C = X + A·B, with no copy of X.
  void add_to(const View& x, const View& a, const View& b, const View& c) const {
    if (a.cols() == 0) return machine_.copy(x, c);
    if (!budget_.pairs) {
      assign(a, b, c);
      return machine_.map(Sum(), x, c, c);
    }
    const tcu::Index first = std::min(budget_.depth(), a.cols());
    by_pairs(x, a(tcu::all, {0, first}), b({0, first}, tcu::all), c);
    add(a(tcu::all, {first, a.cols()}), b({first, a.cols()}, tcu::all), c);
  }

 private:
  /// With one tile of C, each piece goes into one call, and holding it would save nothing. But the
  /// cost of an array that is held in part must not depend on where a piece lies.
  [[nodiscard]] bool streams(const View& factor, const View& c) const {
    return std::max(c.rows(), c.cols()) <= budget_.side && !factor.operand().comes_from_hold() &&
           factor.operand().array() != c.operand().array();
  }

  /// Holds one piece of A after another, and beside each the pieces of B that it meets. `use` gets
  /// both, and the columns of C that they are for.
  template <class Use>
  void for_each_pair(const View& a, const View& b, const View& c, const Use& use) const {
    if (c.empty()) return;
    const bool both_stream = streams(a, c) && streams(b, c);
    for (const tcu::Range k : machine_.tiles({0, a.cols()}, budget_.depth(), tcu::alike.evenly())) {
      if (both_stream) {
        use(a(tcu::all, k), b(k, tcu::all), tcu::Range{0, c.cols()});
        continue;
      }
      const auto left = machine_.hold(a(tcu::all, k), tcu::HeldFor::reading);
      for (const tcu::Range j : machine_.tiles({0, b.cols()}, budget_.side, tcu::alike.evenly()))
        use(left, machine_.hold(b(k, j), tcu::HeldFor::reading), j);
    }
  }

  void by_calls(const View& a, const View& b, const View& c, bool adds) const {
    for_each_pair(a, b, c, [&](const View& left, const View& right, tcu::Range j) {
      adds ? machine_.multiply_add(left, right, c(tcu::all, j))
           : machine_.multiply(left, right, c(tcu::all, j));
    });
  }

  /// C = X + A·B, where X is C unless A has at most two tiles of columns.
  void by_pairs(const View& x, const View& a, const View& b, const View& c) const {
    using tcu::all, tcu::Range;
    const tcu::Shape strip{c.rows(), std::min(budget_.side, c.cols())};
    const auto one = machine_.reserve<T>(strip);
    const auto other = machine_.reserve<T>(a.cols() > budget_.side ? strip : tcu::Shape{});
    for_each_pair(a, b, c, [&](const View& left, const View& right, Range j) {
      const auto product = [&](Range k, const View& scratch) {
        const View result = scratch(all, {0, j.size()});
        machine_.multiply(left(all, k), right(k, all), result);
        return result;
      };
      const View first = product({0, std::min(budget_.side, left.cols())}, one);
      if (left.cols() <= budget_.side) return machine_.map(Sum(), x(all, j), first, c(all, j));
      machine_.map(Sum(), x(all, j), first, product({budget_.side, left.cols()}, other), c(all, j));
    });
  }

  tcu::Machine& machine_;
  Budget budget_;
};

}  // namespace tandem::algorithms::detail
