// Long multiplication.
//
// Computes  a·b, exactly, for signed integers of d digits.
// Needs     Digits no wider than widest_digit allows, and a product that overlaps neither factor.
// Idea      The product's coefficients are a Toeplitz matrix times a vector, which leaves the unit
//           idle. So fold b into columns of √m: with A'(i, t) = a[i − t] and B'(t, j) = b[t + j√m],
//           entry (i, j) of A'·B' is a part of coefficient i + j√m. Then carry.
// Cost      O(d²/√m + ℓ·d/m) when d ≥ m.
// Source    Chowdhury, Silvestri and Vella, Theorem 9, whose A' runs the wrong way.
#pragma once

#include <tandem/algorithms/blocks/digits.hpp>
#include <tandem/algorithms/blocks/padded.hpp>
#include <tandem/algorithms/blocks/rings.hpp>

#include <algorithm>
#include <utility>

namespace tandem::algorithms {

namespace detail {

/// The a.cols() + b.cols() − 1 coefficients of the product of two polynomials, modulo 2^64.
inline void long_product(tcu::Machine& machine, Digits a, Digits b, const Digits& c) {
  using tcu::Index, tcu::Integer;
  if (a.cols() < b.cols()) std::swap(a, b);  // Each m digits of b take a call.
  const Index width = std::min(machine.side(), b.cols());
  const Index rows = a.cols() + width - 1;
  const Index cols = tcu::ceil_div(b.cols(), width);

  const auto padded_a = padded(machine, a, {1, rows + width - 1}, 0, width - 1);
  const auto padded_b = padded(machine, b, {1, cols * width});
  const Digits toeplitz = padded_a.strided(width - 1, {rows, width}, {1, -1});
  const Digits folded = padded_b.reshaped({cols, width}).transposed();

  const auto sums = machine.allocate<Integer>({1, rows + (cols - 1) * width});
  const auto parts = machine.allocate<Integer>({std::min(machine.side(), cols), rows});
  machine.fill(0, sums);
  for (const tcu::Range j : machine.tiles(cols, tcu::alike)) {
    const Digits part = parts({0, j.size()}, tcu::all);
    const Digits shifted = sums.strided(j.begin * width, part.shape(), {width, 1});
    machine.multiply(toeplitz, folded(tcu::all, j), part.transposed());
    machine.map([](Integer x, Integer y) { return WordRing<Integer>().plus(x, y); }, shifted, part,
                shifted);
  }
  machine.copy(sums(tcu::all, {0, c.cols()}), c);
}

}  // namespace detail

/// `product` gets a.cols() + b.cols() digits.
inline void intmul(tcu::Machine& machine, const Digits& a, const Digits& b, const Digits& product,
                   int digit_bits) {
  detail::multiply_digits(machine, a, b, product, digit_bits, [&](const auto&... operands) {
    detail::long_product(machine, operands...);
  });
}

}  // namespace tandem::algorithms
