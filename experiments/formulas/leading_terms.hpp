#pragma once

#include <tandem/experiments/formulas/point_counter.hpp>

namespace tandem::experiments::detail {

/// Enters the leading term of each cost, that of its lower bound, and their ratio.
void find_leading_terms(PointCounter& counter, CostFormulas& found);

}  // namespace tandem::experiments::detail
