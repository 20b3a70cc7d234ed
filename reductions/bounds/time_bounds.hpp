// Lower bounds on the time of the two TCUs. docs/theory/time-bounds.md explains them.
#pragma once

#include <tandem/reductions/bounds/lower_bounds.hpp>
#include <tandem/tcu/ledger.hpp>

#include <optional>

namespace tandem::reductions {

struct TimeLowerBound {
  tcu::Count time = 0;
  /// With the values put in.
  std::string formula;
  std::string source;
  std::string covers;
  Proof proof = Proof::paper;
};

/// A kind of bound on time, for a list of them all.
struct TimeBoundKind {
  std::string_view formula;
  /// As it would follow "every".
  std::string_view covers;
  std::string_view source;
  Proof proof;
};

/// The formulas are those of the weak TCU. The TCU itself has ℓ = 0 in them.
[[nodiscard]] std::vector<TimeBoundKind> time_bound_kinds();

/// What Theorem 12 makes of a bound at M = 3m and B = 1.
[[nodiscard]] TimeLowerBound transferred(const LowerBound& bound);

/// The same for the TCU itself, from a bound at the M of the simulation of tall calls.
[[nodiscard]] TimeLowerBound transferred_to_tall_calls(const LowerBound& bound);

/// The largest bound on the weak time that counts arithmetic: the products and additions of a class
/// that forms products, or the bits that a transform must mix.
[[nodiscard]] std::optional<TimeLowerBound> direct_time_bound(
    std::span<const Membership> memberships, const tcu::Parameters& parameters);
/// The same for the TCU itself, where a tall call can make the latency as small a part as it likes.
[[nodiscard]] std::optional<TimeLowerBound> direct_tcu_bound(
    std::span<const Membership> memberships, const tcu::Parameters& parameters);

}  // namespace tandem::reductions
