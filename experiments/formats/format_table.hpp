// Which format a file has, and what reads it.
#pragma once

#include <tandem/experiments/formats/graphs/edges.hpp>
#include <tandem/experiments/formats/marks.hpp>
#include <tandem/experiments/formats/matrices/matrix_reader.hpp>

namespace tandem::experiments {

/// A row of the table in format_table.cpp. A format with neither reader is known, and refused.
struct InputFormat {
  /// As `--input-format` takes it, and then its extensions, with commas between.
  std::string_view spellings{};
  /// How its bytes or its first line start, with | between several.
  std::string_view starts{};
  bool (*shows)(const Top&) = nullptr;
  /// A matrix is also read as a graph's adjacency matrix, unless there is a reader of graphs.
  std::unique_ptr<MatrixReader> (*matrix)(Source&) = nullptr;
  Edges (*graph)(Source&) = nullptr;
  /// What it is, and what to do.
  std::string_view refusal{};
  /// Other files can show the same, so it counts only if the file's name says nothing.
  bool is_weak = false;
};

/// What the user says; or else what the content shows; or else what the name says; or else rows of
/// fields, whose readers want evidence of their own. Throws InputError for a format that is not
/// read.
[[nodiscard]] const InputFormat& format_of(Source& source);

/// The text of a file that is to be no graph and no matrix. If its content shows a format of the
/// table, throws an InputError that names it and gives the `remedy`.
[[nodiscard]] TextFile& plain_text_of(Source& source, std::string_view remedy);

/// Those that `--input-format` takes.
[[nodiscard]] std::vector<std::string_view> format_names();

}  // namespace tandem::experiments
