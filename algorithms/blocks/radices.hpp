#pragma once

#include <tandem/tcu/instructions/shape.hpp>

#include <algorithm>
#include <optional>
#include <vector>

namespace tandem::algorithms::detail {

/// The largest factor of n above 1 that is at most `most` and that `fits` accepts, or else 1.
template <class Fits>
tcu::Index largest_factor(tcu::Index n, tcu::Index most, const Fits& fits) {
  tcu::Index small = tcu::ceil_div(n, std::max<tcu::Index>(most, 1));
  for (; small <= n / small; ++small) {
    if (n % small == 0 && n > small && fits(n / small)) return n / small;
  }
  for (small = std::min(most, n / small); small > 1; --small) {
    if (n % small == 0 && fits(small)) return small;
  }
  return 1;
}

/// Factors of n that are at most `most` and that `fits` accepts, each as large as can be. Nothing
/// if n is no product of such.
template <class Fits>
std::optional<std::vector<tcu::Index>> radices_of(tcu::Index n, tcu::Index most, const Fits& fits) {
  if (n <= 1) return std::vector{n};
  std::vector<tcu::Index> radices;
  for (; n > 1; n /= radices.back()) {
    if (radices.emplace_back(largest_factor(n, most, fits)) == 1) return std::nullopt;
  }
  return radices;
}

}  // namespace tandem::algorithms::detail
