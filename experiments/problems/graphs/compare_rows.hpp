#pragma once

#include <tandem/experiments/catalogue/dense_trial.hpp>

#include <fmt/format.h>

namespace tandem::experiments {

/// Names the first entry of the answer that is not the one in `expected_row(i)`.
template <tcu::Word T>
Assessment compare_rows(const Solved& solved, const auto& expected_row) {
  for (tcu::Index i = 0; i < solved.answer<T>().rows(); ++i) {
    const std::vector<T> found = solved.machine.inspect(solved.answer<T>().row(i));
    const std::vector<T> expected = expected_row(static_cast<std::size_t>(i));
    const auto [x, y] = std::mismatch(found.begin(), found.end(), expected.begin());
    if (x == found.end()) continue;
    return {
        fmt::format("entry ({}, {}) is {} and should be {}", i + 1, x - found.begin() + 1, *x, *y)};
  }
  return {};
}

}  // namespace tandem::experiments
