// Sections as rows, columns and sentences.
#pragma once

#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/run/record.hpp>

namespace tandem::experiments::detail {

/// Whatever has a title, phase by phase; and below that the bounds, if they are wanted.
[[nodiscard]] Table cost_table(const Record& record, bool with_bounds = true);

/// Those that stand above that table, or those below it, in their whole or their brief `form`.
[[nodiscard]] std::string sentences_of(
    const Record& record, bool about_the_answer,
    std::string Section::Check::*form = &Section::Check::sentence);

/// Gives the table a column for each count of the measures that were added to a catalogue.
/// `sections` has those of each row.
void append_added_counts(Table& table, const std::vector<std::vector<Section>>& sections,
                         const std::string& missing = "");

}  // namespace tandem::experiments::detail
