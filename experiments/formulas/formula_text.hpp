// What `tandem formula` prints.
#pragma once

#include <tandem/experiments/formulas/formula.hpp>
#include <tandem/experiments/print/table.hpp>

namespace tandem::experiments {

/// A row for each cost. The caption has the domain, and what speaks for the formulas.
[[nodiscard]] Table table_of(const CostFormulas& found);
/// The same with the algorithm and the domain in each row.
[[nodiscard]] Table with_context(const CostFormulas& found);
[[nodiscard]] std::string to_text(const CostFormulas& found);
/// On one line.
[[nodiscard]] std::string to_json(const CostFormulas& found);
/// Displays for amsmath, between sentences.
[[nodiscard]] std::string to_latex(const CostFormulas& found);

}  // namespace tandem::experiments
