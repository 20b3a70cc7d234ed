#pragma once

#include <tandem/tcu/instructions/count.hpp>

#include <gmpxx.h>

#include <limits>

namespace tandem::reductions::detail {

/// max(0, ⌈numerator/√radicand⌉ − less), exactly: in doubles the last digits of a large count
/// would be wrong.
[[nodiscard]] inline tcu::Count over_root(const mpz_class& numerator, const mpz_class& radicand,
                                          const mpz_class& less) {
  const mpz_class square = numerator * numerator;
  mpz_class quotient = sqrt(square / radicand);
  if (quotient * quotient * radicand < square) ++quotient;
  if (quotient <= less) return 0;
  if (quotient - less > std::numeric_limits<tcu::Count>::max()) throw tcu::Overflow();
  return mpz_class(quotient - less).get_si();
}

}  // namespace tandem::reductions::detail
