// Which format a file has, and what reads it.
#pragma once

#include <tandem/experiments/formats/graphs/edges.hpp>
#include <tandem/experiments/formats/matrices/matrix_reader.hpp>

namespace tandem::experiments {

/// The first lines of a text, which may show its format.
struct Top {
  explicit Top(TextFile& file);

  /// Empty past the last.
  [[nodiscard]] std::string_view line(std::size_t k) const {
    return k < lines.size() ? lines[k] : "";
  }

  /// Up to a hundred that are not blank, trimmed.
  std::vector<std::string_view> lines;
  /// Of the whole text.
  std::string_view start;
};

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

extern const std::vector<InputFormat> input_formats;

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
