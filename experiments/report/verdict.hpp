// The one rule by which counts judge a claimed bound. docs/reproducing.md explains it.
#pragma once

#include <tandem/experiments/report/lines.hpp>

#include <algorithm>
#include <limits>

namespace tandem::experiments::detail {

/// How fast measured/bound may grow, as an exponent of the axis; and fall, for a Θ bound.
inline constexpr double slope_limit = 0.1;

/// By what factor the ratio of calls may rise, if it rises at every point. A logarithm does that,
/// and has a slope within the limit.
inline constexpr double drift_limit = 1.25;

struct RatioRange {
  std::int64_t count = 0;
  double least = std::numeric_limits<double>::infinity();
  double most = 0;

  void add(double measured, double bound) {
    if (bound <= 0) return;
    ++count;
    least = std::min(least, measured / bound);
    most = std::max(most, measured / bound);
  }
};

/// A bound against the upper half of one line.
struct Fit {
  const RowLine* line = nullptr;
  double from = 0;
  double to = 0;
  /// Log-log slopes of measured/bound: calls over the coefficient of ℓ, unit time without latency
  /// and CPU time over the rest, and time over the whole. A count that is 0 has none.
  std::optional<double> calls, unit, cpu, total;
  /// The exponents of the axis in the measured time, and in the bound.
  std::optional<double> fitted, claimed;
  /// The slope that is furthest beyond the limit, or else nearest to it.
  double worst = 0;
  std::string_view worst_of;
  bool passes = true;
};

/// One bound against all rows of one variant that it applies to.
struct Judgement {
  std::string formula;
  bool as_stated = true;
  RatioRange ratio;
  std::vector<Fit> fits;
  /// Rows that break an inequality whose constant is known.
  std::int64_t violations = 0;
  /// At every row, both of its terms are at least those of a bound that passes. So it is true,
  /// even if measured/bound rises as its slack shrinks.
  bool implied = false;

  [[nodiscard]] bool passes() const;
};

enum class Verdict { holds, holds_as_corrected, does_not_hold };

[[nodiscard]] std::string_view name_of(Verdict verdict);

/// What one theorem or lemma says of one variant.
struct Claim {
  std::string source;
  std::string variant;
  /// The stated one first.
  std::vector<Judgement> bounds;

  [[nodiscard]] Verdict verdict() const;
};

/// What the TCU spent on the part of a run that `bound` is about. Empty if it did not run.
[[nodiscard]] std::optional<tcu::Cost> cost_under(const TimeBound& bound, const Row& row);

/// Every claim for which some line is long enough, in the order of their numbers; and Theorem 12,
/// if a row tests it.
[[nodiscard]] std::vector<Claim> judge(const std::vector<const Row*>& rows,
                                       const std::vector<RowLine>& lines);

}  // namespace tandem::experiments::detail
