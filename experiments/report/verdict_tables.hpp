#pragma once

#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/report/verdict.hpp>

namespace tandem::experiments::detail {

/// Why a claim is inconclusive, and what would settle it. Empty for any other.
[[nodiscard]] std::string advice_on(const Claim& claim);

/// The range of measured/bound, the worst slope, and the verdict.
[[nodiscard]] Table verdict_table(const std::vector<Claim>& claims);
[[nodiscard]] Table control_table(const std::vector<Claim>& claims);
/// The fitted exponents of size, m and ℓ beside the claimed ones.
[[nodiscard]] Table exponent_table(const std::vector<Claim>& claims);
/// Every slope that the verdicts rest on.
[[nodiscard]] Table slope_table(const std::vector<Claim>& claims);
/// Theorem 12, algorithm by algorithm.
[[nodiscard]] Table transfer_table(const Runs& rows, const std::vector<RowLine>& lines);

}  // namespace tandem::experiments::detail
