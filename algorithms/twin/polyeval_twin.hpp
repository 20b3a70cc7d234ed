// Polynomial evaluation for both machines.
//
// Computes  Σ_k a[k]·x^k for each of p points x.
// Needs     What polyeval needs, and values that overlap neither the points nor the coefficients.
// Idea      A point's powers take √m words, so hold coefficients, and let the points pass by, √m at
//           a time. Their powers are made again for each part of the coefficients, which costs
//           steps and no I/Os. As in polyeval, the unit evaluates pieces, and Horner's rule joins
//           them. With ample memory a piece is three tiles long, and takes two steps for three
//           calls.
// Cost      3p I/Os for each part, which has about 1.4m coefficients at M = 3m. There the calls are
//           half full, and the weak time is twice that of polyeval.
#pragma once

#include <tandem/algorithms/polyeval.hpp>
#include <tandem/algorithms/twin/held_products.hpp>

namespace tandem::algorithms {

namespace detail {

/// How polyeval_twin divides its memory.
struct PolynomialRooms {
  PolynomialRooms(const Budget& budget, tcu::Index degree) {
    const tcu::Index side = budget.side;
    // Longer pieces need more powers and fill the last call less, which only a long polynomial
    // repays.
    const bool is_long = budget.is_ample && degree / budget.tile() >= 24;
    powers = std::clamp<tcu::Index>(degree, 1, is_long ? 3 * side : side);
    points = std::max(side, round_down(budget.words / 64 / side, side));
    const tcu::Index rest =
        budget.words - (powers + 1 + (budget.pairs ? 2 * side : 0)) * points - 2;
    pieces = std::min(side, tcu::ceil_div(rest, 4 * points));
    coefficients = round_down(rest - pieces * points, powers);
  }

  /// Of each point, from the first. It is the length of a piece.
  tcu::Index powers;
  tcu::Index points;
  /// Those that one call evaluates.
  tcu::Index pieces;
  tcu::Index coefficients;
};

/// values = values·x^n + Σ a[k]·x^(k + 1), for n held coefficients. Unless the values are 0, those
/// are whole pieces.
template <tcu::Word T, class Ring>
void take_coefficients(tcu::Machine& machine, const Budget& budget, const PolynomialRooms& rooms,
                       Ring ring, const tcu::View<T>& a, const tcu::View<T>& x,
                       const tcu::View<T>& values) {
  using tcu::all, tcu::Index, tcu::Range;
  const Index length = rooms.powers;
  const auto powers = machine.reserve<T>({length, x.cols()});
  machine.copy(x, powers.row(0));
  machine.map([ring](T power, T point) { return ring.times(power, point); },
              powers({0, length - 1}, all), powers.row(0).broadcast({length - 1, x.cols()}),
              powers({1, length}, all));

  const auto join = [&](const tcu::View<T>& pieces) {
    const auto parts = machine.reserve<T>({pieces.rows(), x.cols()});
    HeldProducts<T>(machine, budget)
        .assign(powers({0, pieces.cols()}, all).transposed(), pieces.transposed(),
                parts.transposed());
    // Backwards, so that the highest piece comes first.
    const auto sums = values.broadcast(parts.shape()).reversed();
    machine.map([ring](T sum, T step,
                       T part) { return ring.plus(ring.times(sum, step), ring.reduce(part)); },
                sums, powers.row(length - 1).broadcast(parts.shape()).reversed(), parts.reversed(),
                sums);
  };
  const Index whole = a.cols() / length;
  if (whole * length < a.cols()) join(a(all, {whole * length, a.cols()}));
  const auto pieces = a(all, {0, whole * length}).reshaped({whole, length});
  for (const Range from_end : machine.tiles({0, whole}, rooms.pieces, tcu::alike)) {
    join(pieces({whole - from_end.end, whole - from_end.begin}, all));
  }
}

template <tcu::Word T, class Ring>
void evaluate_held(tcu::Machine& machine, const Budget& budget, Ring ring,
                   const tcu::View<T>& coefficients, const tcu::View<T>& points,
                   const tcu::View<T>& values) {
  using tcu::all, tcu::HeldFor, tcu::Index, tcu::Range;
  const Index degree = coefficients.cols() - 1;
  if (degree == 0) return machine.copy(coefficients.broadcast(values.shape()), values);
  const PolynomialRooms rooms(budget, degree);
  const Index parts = tcu::ceil_div(degree, rooms.coefficients);

  for (const Index done : machine.indices({0, parts}, tcu::steady().evenly())) {
    const Index part = parts - 1 - done;
    const bool is_first = done == 0;
    const Range k{1 + part * rooms.coefficients,
                  is_first ? degree + 1 : 1 + (part + 1) * rooms.coefficients};
    const auto a = machine.hold(coefficients(all, k), HeldFor::reading);
    const auto constant = machine.hold(coefficients(all, {0, part == 0 ? 1 : 0}), HeldFor::reading);
    for (const Range j : machine.tiles({0, points.cols()}, rooms.points, tcu::alike.evenly())) {
      const auto sums =
          machine.hold(values(all, j), is_first ? HeldFor::overwriting : HeldFor::updating);
      if (is_first) machine.fill(T{}, sums);
      take_coefficients<T>(machine, budget, rooms, ring, a, points(all, j), sums);
      if (part > 0) continue;
      machine.map([ring](T x, T y) { return ring.plus(x, y); }, sums,
                  constant.broadcast(sums.shape()), sums);
    }
  }
}

}  // namespace detail

/// `ring` is a WordRing or a PrimeField.
template <tcu::Word T, class Ring = WordRing<T>>
void polyeval_twin(tcu::Machine& machine, const tcu::View<T>& coefficients,
                   const tcu::View<T>& points, const tcu::View<T>& values,
                   const TwinSettings& settings, Ring ring = {}) {
  detail::check_rows(coefficients.shape(), points.shape());
  detail::check_values(points.shape(), values.shape());
  const detail::Budget budget(machine.side(), settings, 8);
  const auto evaluate = [&](const tcu::View<T>& a, const tcu::View<T>& result) {
    detail::evaluate_held(machine, budget, ring, a, points, result);
  };
  if constexpr (std::same_as<Ring, PrimeField>) {
    const tcu::Index terms = detail::PolynomialRooms(budget, coefficients.cols() - 1).powers;
    detail::evaluate_by_digits(machine, ring, coefficients, values, terms, evaluate);
  } else {
    evaluate(coefficients, values);
  }
}

}  // namespace tandem::algorithms
