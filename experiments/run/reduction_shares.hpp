#pragma once

#include <tandem/experiments/run/record.hpp>

namespace tandem::experiments::detail {

/// Finds each problem reduction's own work among the machines' phases, and carries the lower bound
/// past it.
void settle_reductions(Record& record);

}  // namespace tandem::experiments::detail
