#pragma once

#include <tandem/experiments/report/document.hpp>
#include <tandem/experiments/report/lines.hpp>

namespace tandem::experiments::detail {

/// What the rows say of narrow words, of the price of full ones, of parallel units and of networks:
/// for each a sentence, a plot and a table, if there are such rows. Only the table of narrow
/// words lists runs that failed, since a spoilt answer is its subject.
[[nodiscard]] Chapter open_questions(const std::vector<StoredRecord>& all, const Runs& passed,
                                     const std::vector<RowLine>& lines);

}  // namespace tandem::experiments::detail
