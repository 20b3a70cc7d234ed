// The sentences that a report opens with.
#pragma once

#include <tandem/experiments/report/verdict.hpp>

namespace tandem::experiments::detail {

/// At most five sentences: which claimed bounds fail, which hold, how the transfer theorem fares,
/// how near the lower bounds are, and how many of the `rows` were verified.
[[nodiscard]] std::vector<std::string> main_findings(const std::vector<Claim>& claims,
                                                     const Runs& headline,
                                                     const std::vector<StoredRecord>& rows);

}  // namespace tandem::experiments::detail
