// A polynomial at many points.
//
// Computes  Σ_k a[k]·x^k for each of p points x.
// Needs     Rows of n ≥ 1 coefficients, constant term first, of p points, and of p values. In a
//           prime field, words from 0 to the prime − 1.
// Idea      Fold the coefficients into columns of √m. The matrix of each point's first √m powers
//           times those columns gives the value of every piece; Horner's rule in x^√m joins them.
// Cost      O(pn/√m + p√m + ℓ·n/m) when p ≥ √m and n ≥ m.
// Source    Chowdhury, Silvestri and Vella, Theorem 11. Horner's rule replaces its high powers.
#pragma once

#include <tandem/algorithms/blocks/padded.hpp>
#include <tandem/algorithms/blocks/rings.hpp>

#include <algorithm>
#include <limits>

namespace tandem::algorithms {

namespace detail {

inline void check_rows(tcu::Shape coefficients, tcu::Shape points) {
  if (coefficients.rows == 1 && coefficients.cols > 0 && points.rows == 1) return;
  throw tcu::IllegalInstruction("polyeval: it needs a row of coefficients and a row of points");
}

/// Row k holds the k-th powers, up to and including those that step from one piece to the next.
template <tcu::Word T, class Ring>
tcu::Array<T> powers_for(tcu::Machine& machine, Ring ring, const tcu::View<T>& coefficients,
                         const tcu::View<T>& points) {
  check_rows(coefficients.shape(), points.shape());
  const auto phase = machine.phase("powers");
  const tcu::Index width = std::min(machine.side(), coefficients.cols());
  // A single piece takes no step, and x^n could overflow where the polynomial does not.
  const tcu::Index last = std::min(width, coefficients.cols() - 1);
  auto powers = machine.allocate<T>({width + 1, points.cols()});
  machine.fill(T{1}, powers.row(0));
  machine.map([ring](T power, T x) { return ring.times(power, x); }, powers({0, last}, tcu::all),
              points.broadcast({last, points.cols()}), powers({1, last + 1}, tcu::all));
  machine.fill(T{}, powers({last + 1, width + 1}, tcu::all));
  return powers;
}

template <tcu::Word T, class Ring>
void evaluate(tcu::Machine& machine, Ring ring, const tcu::View<T>& coefficients,
              const tcu::View<T>& powers, const tcu::View<T>& values) {
  using tcu::all, tcu::Index;
  const Index width = powers.rows() - 1;
  const Index pieces = tcu::ceil_div(coefficients.cols(), width);
  const auto whole = padded(machine, coefficients, {1, pieces * width});
  const auto highest_first = whole.strided((pieces - 1) * width, {width, pieces}, {1, -width});

  const auto piece_values = machine.allocate<T>({std::min(machine.side(), pieces), powers.cols()});
  machine.fill(T{}, values);
  for (const tcu::Range j : machine.tiles(pieces, tcu::alike)) {
    const auto next = piece_values({0, j.size()}, all);
    const auto sums = values.broadcast(next.shape());
    machine.multiply(powers({0, width}, all).transposed(), highest_first(all, j),
                     next.transposed());
    machine.map([ring](T sum, T step,
                       T piece) { return ring.plus(ring.times(sum, step), ring.reduce(piece)); },
                sums, powers.row(width).broadcast(next.shape()), next, sums);
  }
}

/// The unit does not reduce, so its sums of so many `terms` must fit a word. Where they would not,
/// the coefficients are cut into narrower digits, and `evaluate(digits, values)` gets each in turn.
template <class Evaluate>
void evaluate_by_digits(tcu::Machine& machine, const PrimeField& field,
                        const tcu::View<tcu::Integer>& coefficients,
                        const tcu::View<tcu::Integer>& values, tcu::Index terms,
                        const Evaluate& evaluate) {
  using tcu::Integer;
  const Integer top = field.prime() - 1;
  const Integer largest_digit = std::numeric_limits<Integer>::max() / top / terms;
  if (top <= largest_digit) return evaluate(coefficients, values);

  const Integer base = std::max<Integer>(largest_digit, 1) + 1;
  const auto digits = machine.allocate<Integer>(coefficients.shape());
  const auto part = machine.allocate<Integer>(values.shape());
  machine.fill(0, values);
  for (Integer place = 1, rest = top; rest > 0; rest /= base, place *= rest > 0 ? base : 1) {
    machine.map([=](Integer word) { return word / place % base; }, coefficients, digits);
    evaluate(digits, part);
    machine.map([=](Integer sum, Integer x) { return field.plus(sum, field.times(x, place)); },
                values, part, values);
  }
}

inline void check_values(tcu::Shape points, tcu::Shape values) {
  if (points == values) return;
  throw tcu::IllegalInstruction("polyeval: " + to_string(points) + " points cannot give " +
                                to_string(values) + " values");
}

}  // namespace detail

template <tcu::Word T>
void polyeval(tcu::Machine& machine, const tcu::View<T>& coefficients, const tcu::View<T>& points,
              const tcu::View<T>& values) {
  detail::check_values(points.shape(), values.shape());
  const auto powers = detail::powers_for(machine, WordRing<T>(), coefficients, points);
  const auto phase = machine.phase("evaluation");
  detail::evaluate(machine, WordRing<T>(), coefficients, powers, values);
}

inline void polyeval(tcu::Machine& machine, const tcu::View<tcu::Integer>& coefficients,
                     const tcu::View<tcu::Integer>& points, const tcu::View<tcu::Integer>& values,
                     const PrimeField& field) {
  detail::check_values(points.shape(), values.shape());
  const auto powers = detail::powers_for(machine, field, coefficients, points);
  const auto phase = machine.phase("evaluation");
  detail::evaluate_by_digits(machine, field, coefficients, values, powers.rows() - 1,
                             [&](const auto& digits, const auto& part) {
                               detail::evaluate<tcu::Integer>(machine, field, digits, powers, part);
                             });
}

}  // namespace tandem::algorithms
