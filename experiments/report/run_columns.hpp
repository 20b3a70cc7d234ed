// The columns that a table with a row for each run can have.
#pragma once

#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/report/lines.hpp>

namespace tandem::experiments::detail {

/// The label `options` has no parameter of this list, and none of the variant.
inline constexpr std::string_view not_among_options = "files,size,m,latency,count-only,machines";

struct RunColumn {
  /// What --columns calls it. The counts of added measures have none.
  std::string key;
  Table::Column head;
  /// One for each run.
  std::vector<std::string> cells;
  /// It says which run this is, and not what was found.
  bool is_label = false;
  /// It is a lower bound, or a ratio to one.
  bool is_bound = false;
};

/// The labels, the costs, the bounds, and the counts of added measures. The labels `algorithm` and
/// `options` leave out the parameters that are `shown_apart`.
[[nodiscard]] std::vector<RunColumn> run_columns(const Runs& rows,
                                                 const std::vector<std::string>& shown_apart = {});

/// A label with the values of one option.
[[nodiscard]] RunColumn parameter_column(const Runs& rows, const std::string& name);
/// Whatever the records have at a path such as "em/peak_words".
[[nodiscard]] RunColumn path_column(const Runs& rows, const std::string& path);

/// The labels algorithm, files, size and options; the columns with these `keys`; and the counts of
/// added measures, if they are wanted.
[[nodiscard]] Table table_of_runs(const std::vector<RunColumn>& columns, std::string_view keys,
                                  std::string caption, bool with_measures = true);

}  // namespace tandem::experiments::detail
