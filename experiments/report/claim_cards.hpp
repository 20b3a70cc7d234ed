// A card for each claim, with one verdict on one theorem.
#pragma once

#include <tandem/experiments/report/document.hpp>
#include <tandem/experiments/report/plots/figures.hpp>
#include <tandem/experiments/report/verdict.hpp>

namespace tandem::experiments::detail {

/// A verdict, but for `known_to_fail`: the rows give a reason why the stated bound is missed, and
/// are too few to show it. The cards come in this order.
enum class ClaimState { corrected, missed, known_to_fail, inconclusive, holds };

/// Theorem 12 is checked at every point, and the others along lines.
[[nodiscard]] inline bool is_transfer(const Claim& claim) {
  return claim.bounds.front().fits.empty();
}

/// The bounds on time in one state. A theorem says that some algorithm attains its bound, so a
/// variant that misses it is no refutation, and is given by itself. For the other states each
/// theorem is given once, as the first of its variants that is corrected, holds or is inconclusive.
[[nodiscard]] std::vector<const Claim*> claims_that_are(ClaimState state,
                                                        const std::vector<Claim>& claims);

/// " along size", unless the runs have varied the size, m and ℓ.
[[nodiscard]] std::string limit_of(const Claim& claim);
[[nodiscard]] std::string sentence_on_transfer(const Claim& transfer);

/// The claims that hold as stated, or else the others.
[[nodiscard]] std::vector<Finding> cards_of(const std::vector<Claim>& claims, bool that_hold,
                                            const std::vector<RowLine>& lines,
                                            FigureMaker& figures);

}  // namespace tandem::experiments::detail
