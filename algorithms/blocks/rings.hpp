// The arithmetic of CPU steps, for algorithms that work over more than one ring.
#pragma once

#include <tandem/tcu/instructions/word.hpp>

#include <cstdint>
#include <stdexcept>
#include <string>
#include <type_traits>

namespace tandem::algorithms {

/// The ring that the unit computes in: floating point as it is, and integers modulo 2^64.
template <tcu::Word T>
struct WordRing {
  [[nodiscard]] T reduce(T x) const { return x; }
  [[nodiscard]] T plus(T x, T y) const { return static_cast<T>(wrapping(x) + wrapping(y)); }
  [[nodiscard]] T minus(T x, T y) const { return static_cast<T>(wrapping(x) - wrapping(y)); }
  [[nodiscard]] T times(T x, T y) const { return static_cast<T>(wrapping(x) * wrapping(y)); }

 private:
  static auto wrapping(T x) {
    return static_cast<std::conditional_t<std::same_as<T, tcu::Integer>, std::uint64_t, T>>(x);
  }
};

namespace detail {

/// The step sum + x·y in that ring.
template <tcu::Word T>
constexpr auto plus_product =
    [](T sum, T x, T y) { return WordRing<T>().plus(sum, WordRing<T>().times(x, y)); };

}  // namespace detail

/// The integers modulo a prime. Elements are the words from 0 to prime − 1; `reduce` makes one.
class PrimeField {
 public:
  using Integer = tcu::Integer;

  /// Below this, a product of two elements fits in 64 bits.
  static constexpr Integer limit = Integer{1} << 32;

  [[nodiscard]] static constexpr bool is_prime(Integer n) {
    for (Integer divisor = 2; divisor <= n / divisor; ++divisor) {
      if (n % divisor == 0) return false;
    }
    return n >= 2;
  }

  /// Throws std::invalid_argument unless it is a prime below the limit.
  explicit PrimeField(Integer prime) : prime_(prime) {
    if (prime >= limit || !is_prime(prime)) {
      throw std::invalid_argument(std::to_string(prime) + " is not a prime below 2^32");
    }
  }

  [[nodiscard]] Integer prime() const { return prime_; }

  [[nodiscard]] Integer reduce(Integer x) const { return lifted(x % prime_); }
  [[nodiscard]] Integer plus(Integer x, Integer y) const { return lifted(x + y - prime_); }
  [[nodiscard]] Integer minus(Integer x, Integer y) const { return lifted(x - y); }
  [[nodiscard]] Integer times(Integer x, Integer y) const {
    return static_cast<Integer>(static_cast<std::uint64_t>(x) * static_cast<std::uint64_t>(y) %
                                static_cast<std::uint64_t>(prime_));
  }

 private:
  [[nodiscard]] Integer lifted(Integer x) const { return x < 0 ? x + prime_ : x; }

  Integer prime_;
};

}  // namespace tandem::algorithms
