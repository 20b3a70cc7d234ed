#pragma once

#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/run/comparison.hpp>

namespace tandem::experiments {

/// A row for each solver. Where it did not run there is a dash, and the last column says why.
[[nodiscard]] Table table_of(const Comparison& comparison);
/// The same with the instance and the unit at the start of each row.
[[nodiscard]] Table with_context(const Comparison& comparison);
/// For a reader: the instance, the table, and what its ratios say.
[[nodiscard]] std::string to_text(const Comparison& comparison);
/// The same, and then each solver's first run in full.
[[nodiscard]] std::string explained(const Comparison& comparison);
/// The record of each run, one on a line.
[[nodiscard]] std::string to_json(const Comparison& comparison);

/// A sentence for each solver that has a dash.
[[nodiscard]] std::vector<std::string> refusals_in(const Comparison& comparison);

}  // namespace tandem::experiments
