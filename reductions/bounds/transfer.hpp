// Theorem 12, with its constant: lower bound ≤ I/Os ≤ 4 × weak time, at M = 3m and B = 1.
#pragma once

#include <tandem/tcu/instructions/count.hpp>

#include <optional>

namespace tandem::reductions {

/// A CPU step moves at most 4 words in 1 unit of time, and a weak call at most 4m in m + ℓ.
inline constexpr tcu::Count ios_per_time_step = 4;

/// When B > 1, writing a word or a tile may take as many reads again.
inline constexpr tcu::Count block_ios_per_time_step = 5;

/// The least weak-TCU time in which a run can make `ios` transfers when simulated.
[[nodiscard]] constexpr tcu::Count implied_weak_time(tcu::Count ios) {
  return tcu::ceil_div(ios, ios_per_time_step);
}

/// The chain of inequalities for one instance. A link is empty where a side was not measured.
struct Transfer {
  /// At the M and B with which the I/Os were counted.
  tcu::Count lower_bound = 0;
  std::optional<tcu::Count> ios{};
  std::optional<tcu::Count> weak_time{};
  tcu::Count block = 1;
  /// At M = 3m and B = 1, whatever the run had. Only that bound transfers.
  tcu::Count theorem_bound = lower_bound;
  /// With P units, the weak TCU's parallel time.
  tcu::Count units = 1;
  std::optional<tcu::Count> parallel_time{};
  /// The I/Os are those of the simulation itself, and not of a paging policy.
  bool is_simulated = false;

  /// The most transfers that the simulation makes for a step of the weak TCU.
  [[nodiscard]] tcu::Count ios_per_step() const {
    return block == 1 ? ios_per_time_step : block_ios_per_time_step;
  }

  /// F/(4P)
  [[nodiscard]] tcu::Count implied_parallel_time() const {
    return tcu::ceil_div(implied_weak_time(theorem_bound), units);
  }
  [[nodiscard]] bool parallel_time_reaches_bound() const {
    return !parallel_time || implied_parallel_time() <= *parallel_time;
  }

  /// lower bound ≤ I/Os
  [[nodiscard]] std::optional<bool> ios_reach_bound() const {
    if (!ios) return std::nullopt;
    return lower_bound <= *ios;
  }

  /// I/Os ≤ 4 × weak time, or 5 × when B > 1. At B = 1 paging only saves transfers, so this holds
  /// at any M. Of paging with longer blocks nothing is claimed.
  [[nodiscard]] std::optional<bool> time_covers_ios() const {
    if (!ios || !weak_time || (block != 1 && !is_simulated)) return std::nullopt;
    return tcu::ceil_div(*ios, ios_per_step()) <= *weak_time;
  }

  /// lower bound ≤ 4 × weak time: the theorem's conclusion.
  [[nodiscard]] std::optional<bool> time_reaches_bound() const {
    if (!weak_time) return std::nullopt;
    return implied_weak_time(theorem_bound) <= *weak_time;
  }

  /// Whether every link that was measured holds. Empty if none was: no check is not a pass.
  [[nodiscard]] std::optional<bool> holds() const {
    if (!ios && !weak_time) return std::nullopt;
    return ios_reach_bound().value_or(true) && time_covers_ios().value_or(true) &&
           time_reaches_bound().value_or(true) && parallel_time_reaches_bound();
  }
};

/// The same chain for the TCU itself and any ℓ, through the simulation of tall calls. A call of r
/// rows moves at most m + 2r√m words there, which is at most three for each of its steps.
struct TallTransfer {
  /// The simulation's M, and the bound at that M.
  tcu::Count memory = 0;
  tcu::Count lower_bound = 0;
  tcu::Count ios = 0;
  tcu::Count unit_time = 0;
  tcu::Count cpu_time = 0;
  /// 4 if the unit accumulates, since it then reads C as well.
  tcu::Count ios_per_unit_step = 3;

  /// lower bound ≤ I/Os ≤ 3 × unit time + 4 × CPU time
  [[nodiscard]] bool holds() const {
    return lower_bound <= ios && ios <= ios_per_unit_step * tcu::WideCount{unit_time} +
                                            ios_per_time_step * tcu::WideCount{cpu_time};
  }
};

}  // namespace tandem::reductions
