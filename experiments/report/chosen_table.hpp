// The table of runs as --columns and --pivot ask for it.
#pragma once

#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/report/lines.hpp>
#include <tandem/experiments/sweep/results.hpp>

namespace tandem::experiments::detail {

struct TableChoice {
  /// Names with commas between.
  std::optional<std::string> columns;
  /// The option whose values go across.
  std::optional<std::string> pivot;

  /// Put after each bound, and each ratio to one, of a run whose certificate was skipped.
  std::string mark{};

  [[nodiscard]] bool is_made() const { return columns || pivot; }
};

/// Runs of different costs never share a cell, and the caption has the options that no column
/// shows. Throws InputError for a name that the rows do not have.
[[nodiscard]] Table chosen_table(const Runs& rows, const TableChoice& choice, const Note& note);

}  // namespace tandem::experiments::detail
