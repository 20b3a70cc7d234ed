// What a report says in words: its opening sentences, and a card for each claim.
#pragma once

#include <tandem/experiments/report/document.hpp>
#include <tandem/experiments/report/plots/figures.hpp>
#include <tandem/experiments/report/verdict.hpp>

namespace tandem::experiments::detail {

/// At most five sentences: which claimed bounds fail, which hold, how the transfer theorem fares,
/// how near the lower bounds are, and how many of the `rows` were verified.
[[nodiscard]] std::vector<std::string> main_findings(const std::vector<Claim>& claims,
                                                     const Runs& headline,
                                                     const std::vector<StoredRecord>& rows);

/// The claims that hold as stated, or else the others. A card has one verdict on one theorem.
[[nodiscard]] std::vector<Finding> cards_of(const std::vector<Claim>& claims, bool that_hold,
                                            const std::vector<RowLine>& lines,
                                            FigureMaker& figures);

}  // namespace tandem::experiments::detail
