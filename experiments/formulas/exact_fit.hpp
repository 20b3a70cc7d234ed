#pragma once

#include <tandem/experiments/formulas/point_counter.hpp>

#include <set>

namespace tandem::experiments::detail {

/// The domains that are tried, the widest first. The least step and side of each are those from
/// which on a formula is fitted; smaller ones are often special.
[[nodiscard]] std::vector<FormulaDomain> candidate_domains(PointCounter& counter);

/// A formula that gives one cost exactly at more points of a domain than it has unknowns. Those
/// points are added to `used`, with ℓ = 0.
[[nodiscard]] std::optional<Formula> fit_exactly(PointCounter& counter, const FormulaDomain& domain,
                                                 std::size_t cost, std::set<CostPoint>& used);

/// The power of N with which a monomial grows. One more k counts for less than any such power.
[[nodiscard]] std::pair<double, int> growth_in_size(const Monomial& monomial,
                                                    const FormulaDomain& domain);

}  // namespace tandem::experiments::detail
