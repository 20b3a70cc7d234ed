// The one rule by which counts judge a claimed bound. docs/theory/reproducing.md explains it.
#pragma once

#include <tandem/experiments/report/fit.hpp>

#include <algorithm>
#include <limits>

namespace tandem::experiments::detail {

/// Theorem 12's control has this in place of its 4.
inline constexpr double control_ios_per_step = 3.5;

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

/// One bound against all rows of one variant that it applies to.
struct Judgement {
  std::string formula;
  bool as_stated = true;
  /// Of a lemma, the phase that it is about.
  std::string phase;
  /// That of its TimeBound.
  std::string reason;
  RatioRange ratio;
  std::vector<Fit> fits;
  /// Rows that break an inequality whose constant is known.
  std::int64_t violations = 0;
  /// At every row, both of its terms are at least those of a bound that passes. So it is true,
  /// even if measured/bound rises as its slack shrinks.
  bool implied = false;
  /// Rows that break the control of such an inequality.
  std::int64_t control_violations = 0;

  [[nodiscard]] Evidence evidence() const;
  [[nodiscard]] bool passes() const { return evidence() == Evidence::passes; }
  /// The line along `axis` that it fares worst on, if there is one. Any axis will do for "".
  [[nodiscard]] const Fit* worst_fit(std::string_view axis = "") const;
};

enum class Verdict { holds, holds_as_corrected, inconclusive, does_not_hold };

[[nodiscard]] std::string_view name_of(Verdict verdict);

/// What one theorem or lemma says of one variant.
struct Claim {
  std::string source;
  std::string variant;
  /// The stated one first.
  std::vector<Judgement> bounds;

  [[nodiscard]] Verdict verdict() const;

  /// A bound that is slightly too small, judged on the same rows.
  struct Control {
    const Judgement* of = nullptr;
    /// Null for an inequality.
    const Fit* fit = nullptr;
    Evidence evidence = Evidence::passes;
  };
  /// Nothing if no bound passes, or none was swept along an axis that it grows with.
  [[nodiscard]] std::optional<Control> control() const;
};

/// Every claim for which some line is long enough, in the order of their numbers; and Theorem 12,
/// if a row tests it.
[[nodiscard]] std::vector<Claim> judge(const Runs& rows, const std::vector<RowLine>& lines);

}  // namespace tandem::experiments::detail
