// What the tables about the machines and the bounds derive from a stored record.
#pragma once

#include <tandem/experiments/sweep/stored_record.hpp>

namespace tandem::experiments::detail {

using Runs = std::vector<const StoredRecord*>;

/// The total, or with a path such as "tcu/phases/0" a phase.
[[nodiscard]] tcu::Cost tcu_cost_of(const StoredRecord& run, const std::string& path = "tcu");
[[nodiscard]] std::vector<tcu::PhaseCost<tcu::Cost>> tcu_phases_of(const StoredRecord& run);
/// On the whole run, then on its phases.
[[nodiscard]] std::vector<TimeBound> time_bounds_of(const StoredRecord& run);

/// In I/Os, at the run's M and B.
[[nodiscard]] inline tcu::Count lower_bound_of(const StoredRecord& run) {
  return run.count("transfer/lower_bound");
}
[[nodiscard]] std::string bound_source_of(const StoredRecord& run);
[[nodiscard]] std::optional<tcu::Count> growth_bound_of(const StoredRecord& run);

[[nodiscard]] Policy policy_of(const StoredRecord& run);
[[nodiscard]] inline bool is_native(const StoredRecord& run) { return run.flag("native") == true; }
[[nodiscard]] inline bool is_twin(const StoredRecord& run) { return run.flag("twin") == true; }
/// Whether two runs on one instance do the same arithmetic, so that one can be the other's native.
[[nodiscard]] bool have_one_method(const StoredRecord& x, const StoredRecord& y);
/// Whether another seed may give other counts.
[[nodiscard]] bool has_random_counts(const StoredRecord& run);
/// Whether the I/O machine ran as in Theorem 12, and the weak TCU too.
[[nodiscard]] bool tests_transfer(const StoredRecord& run);

}  // namespace tandem::experiments::detail
