// Long integers on a machine. One is a row of digits in base 2^digit_bits, least significant
// first. Every digit has the sign of the number, so signs need no work of their own.
#pragma once

#include <tandem/tcu/machine.hpp>

#include <optional>

namespace tandem::algorithms {

using Digits = tcu::View<tcu::Integer>;

/// κ′: the widest digit with which the longest sum of products, with its carry, fits a signed word
/// of κ ≤ 64 bits, when the shorter factor has `bits` bits. Nothing if not even one bit does.
[[nodiscard]] constexpr std::optional<int> widest_digit(tcu::Index bits, int kappa) {
  for (int width = (kappa - 1) / 2; width >= 1; --width) {
    const tcu::Integer base = tcu::Integer{1} << width;
    const auto largest = static_cast<tcu::Integer>((std::uint64_t{1} << (kappa - 1)) - 1);
    if (tcu::ceil_div(bits, width) <= largest / (base * (base - 1))) return width;
  }
  return std::nullopt;
}

namespace detail {

inline void check_digits(const Digits& a, const Digits& b, const Digits& product, int digit_bits) {
  if (a.rows() != 1 || b.rows() != 1 || a.empty() || b.empty() ||
      product.shape() != tcu::Shape{1, a.cols() + b.cols()} || digit_bits < 1 || digit_bits > 31) {
    throw tcu::IllegalInstruction(
        "a product needs two rows of digits of 1 to 31 bits, and a row as long as both together");
  }
}

/// Carries through a block of sums, and writes their digits. `held` has the last sum of the block
/// before and then the sums, and is left with the last of those in its first word.
inline void carry_block(tcu::Machine& machine, const Digits& held, const Digits& digits,
                        int digit_bits) {
  using tcu::all, tcu::Integer;
  const Integer base = Integer{1} << digit_bits;
  const Digits sums = held(all, {1, 1 + digits.cols()});
  machine.map([base](Integer sum, Integer before) { return sum + before / base; }, sums,
              held(all, {0, digits.cols()}), sums);
  machine.map([base](Integer sum) { return sum % base; }, sums, digits);
  machine.copy(held.col(digits.cols()), held.col(0));
}

/// Multiplies the digits as polynomials with `convolve(a, b, coefficients)`, then carries.
template <class Convolve>
void multiply_digits(tcu::Machine& machine, const Digits& a, const Digits& b, const Digits& product,
                     int digit_bits, const Convolve& convolve) {
  using tcu::all, tcu::Integer;
  check_digits(a, b, product, digit_bits);
  const tcu::Index digits = product.cols();
  {
    const auto phase = machine.phase("product");
    convolve(a, b, product(all, {0, digits - 1}));
  }
  // Division truncates towards zero, which carries a negative number as it does a positive one.
  const auto phase = machine.phase("carries");
  const Integer base = Integer{1} << digit_bits;
  machine.store(0, product.col(digits - 1));
  machine.map([base](Integer sum, Integer before) { return sum + before / base; },
              product(all, {1, digits}), product(all, {0, digits - 1}), product(all, {1, digits}));
  machine.map([base](Integer sum) { return sum % base; }, product, product);
}

}  // namespace detail

}  // namespace tandem::algorithms
