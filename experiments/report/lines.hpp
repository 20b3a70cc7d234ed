// Finds the axes in a heap of rows.
#pragma once

#include <tandem/experiments/report/figures_of_a_run.hpp>

namespace tandem::experiments::detail {

/// Rows that differ in one parameter alone, its axis.
struct RowLine {
  std::string variant;
  /// A parameter that is a number; or "files", which are placed by their words.
  std::string axis;
  /// The parameters that are neither the axis nor part of the variant.
  Parameters fixed;
  /// By rising x.
  Runs rows;

  [[nodiscard]] double x(const StoredRecord& row) const;
};

/// The algorithm with those of its own options that are no numbers: "strassen scheme=winograd".
[[nodiscard]] std::string variant_of(const StoredRecord& row);
/// The row's other parameters.
[[nodiscard]] Parameters setting_of(const StoredRecord& row);

/// Takes out of a row's parameters the one thing in which it may differ from another.
using Difference = std::function<void(Parameters&)>;
void without_variant(Parameters& parameters);

/// The groups of two rows or more that passed every check, ran on one instance, and differ in
/// nothing else that can change a count. Whatever compares two rows takes them from one group.
[[nodiscard]] std::vector<Runs> differing_only_in(const Difference& difference, const Runs& rows);

/// What a line holds fixed, less what cannot change a TCU's counts, as the policy cannot.
[[nodiscard]] Parameters setting_for_time(const RowLine& line);

/// Sorts the rows, so that a report does not depend on the order in which points finished. Where
/// one file name stands for several contents, each row gets their start as a parameter "sha256".
/// Gives those names.
std::vector<std::string> arrange(std::vector<StoredRecord>& rows);

/// All lines of at least two rows. They point into `rows`.
[[nodiscard]] std::vector<RowLine> lines_of(const Runs& rows);

}  // namespace tandem::experiments::detail
