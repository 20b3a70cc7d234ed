// What a comparison says of each solver beside the others.
#pragma once

#include <tandem/experiments/run/comparison.hpp>

namespace tandem::experiments::detail {

/// A count that a solver lacks is empty.
struct Standing {
  using Measured = std::optional<tcu::Count>;

  Measured tcu_time{};
  Measured weak_time{};
  /// The weak time, or that of the TCU if only it ran; and the lower bound on it.
  Measured time{};
  Measured time_bound{};
  /// Under the main policy.
  Measured ios{};
  Measured io_bound{};
  /// The least of the natives of its own method.
  Measured plain_cpu{};
  Measured native_ios{};
  /// No other is as good in both time and I/Os, and better in one. A run that failed takes no part.
  std::optional<bool> is_best{};
};

/// The one that the ratios are about: the first under which any solver ran.
[[nodiscard]] std::optional<Policy> main_policy(const Comparison& comparison);

/// One for each solver.
[[nodiscard]] std::vector<Standing> standings_of(const Comparison& comparison);

/// A sentence for each method whose solvers have no native, while the problem has another.
[[nodiscard]] std::vector<std::string> other_methods_in(const Comparison& comparison);

}  // namespace tandem::experiments::detail
