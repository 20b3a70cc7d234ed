// Reductions that do not say beforehand which instances they make. The job is rehearsed once to
// find them, and is then planned as if they had said so.
#pragma once

#include <tandem/experiments/catalogue/reduction.hpp>

namespace tandem::experiments::detail {

/// Solves one instance of the problem that a reduction reduces to.
using InstanceSolver = std::function<void(tcu::Machine&, const AnySizes&, const Operands&)>;
using ReducingSolver = std::function<void(tcu::Machine&, const Operands&, const InstanceSolver&)>;

/// For the plan of a reduction on these sizes. The `error_growth` is that of all its instances.
[[nodiscard]] AnySolver with_instances_found(AnyOracle& oracle, const AnySizes& sizes,
                                             ReducingSolver solver);

/// While it lives, a rehearsal without data on this thread tells it the number of its instructions
/// after each. That may throw.
struct RehearsalWatch {
  std::function<void(tcu::Count instructions)> on_counting;

  static inline thread_local RehearsalWatch* current = nullptr;
  RehearsalWatch* outer = std::exchange(current, this);
  ~RehearsalWatch() { current = outer; }
};

/// Plans a chain on an instance, with a rehearsal if one of its reductions needs that.
[[nodiscard]] AnyPlan plan_of(Chain chain, const Request& request, const AnyInstance& instance);

}  // namespace tandem::experiments::detail
