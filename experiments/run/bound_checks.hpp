#pragma once

#include <tandem/experiments/run/record.hpp>

namespace tandem::experiments::detail {

/// What a count below a lower bound can mean.
inline constexpr std::string_view causes_of_a_breach =
    "the algorithm computes round the machine, or breaks the hypothesis that a word holds one "
    "operand or one partial sum, or the bound is false or does not cover it";

/// Holds the record's counts to its bounds and to each other, and adds a failure for each breach.
void check_counts(Record& record);

}  // namespace tandem::experiments::detail
