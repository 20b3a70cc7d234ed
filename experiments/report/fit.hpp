// One claimed bound against one line of rows.
#pragma once

#include <tandem/experiments/report/lines.hpp>
#include <tandem/experiments/report/trend.hpp>

namespace tandem::experiments::detail {

/// A count that follows the seed is judged on at least so many.
inline constexpr std::size_t fewest_seeds = 3;

/// A bound's control is that bound over this power of the axis.
inline constexpr double control_exponent = 0.15;

/// A bound at one row.
struct BoundReading {
  TimeBound bound;
  /// The time is claimed to be at least the bound, with the constant 1.
  bool from_below = false;
  double calls = 0, unit = 0, cpu = 0, time = 0, bound_time = 0;
};

/// What the TCU spent on the part of a run that `bound` is about. Empty if it did not run.
[[nodiscard]] std::optional<tcu::Cost> cost_under(const TimeBound& bound, const StoredRecord& row);

/// The bounds that apply to the row. A Θ bound on a classical product is also claimed optimal.
[[nodiscard]] std::vector<BoundReading> readings_of(const StoredRecord& row);

/// A bound against the upper half of a line, or of lines that differ only in their seeds.
struct Fit {
  const RowLine* line = nullptr;
  double from = 0;
  double to = 0;
  /// Log-log slopes of measured/bound: calls over the coefficient of ℓ, unit time without latency
  /// and CPU time over the rest, and time over the whole. A count that is 0 has none.
  std::optional<Slope> calls, unit, cpu, total;
  /// The exponents of the axis in the measured time, and in the bound.
  std::optional<Slope> fitted, claimed;
  /// Of the slopes that decide the evidence, the steepest.
  Slope worst;
  std::string_view worst_of;
  Evidence evidence = Evidence::passes;
  /// The counts follow the seed, and there are too few seeds.
  bool lacks_seeds = false;
  /// What the same points say of the control.
  Evidence control = Evidence::passes;
};

/// By x, and then by seed.
using Readings = std::map<double, std::map<std::string, BoundReading>>;

/// Nothing if the line is too short.
[[nodiscard]] std::optional<Fit> fit_of(const RowLine& line, const Readings& readings);

}  // namespace tandem::experiments::detail
