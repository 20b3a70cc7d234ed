#pragma once

#include <tandem/experiments/formulas/point_counter.hpp>

#include <set>

namespace tandem::experiments::detail {

/// How many costs have an exact formula.
[[nodiscard]] std::ptrdiff_t exact_costs(const CostFormulas& found);

/// Tests the exact formulas of `found` at points of its domain, and drops each that fails at one.
/// It widens the domain to the small steps and sides at which the others hold too, and enters how
/// many points agreed that are not among those `used` to find them.
void confirm(PointCounter& counter, const std::set<CostPoint>& used, CostFormulas& found);

}  // namespace tandem::experiments::detail
