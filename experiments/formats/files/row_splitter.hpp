#pragma once

#include <tandem/experiments/formats/files/text_file.hpp>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace tandem::experiments {

/// Whether text starts with what a spreadsheet shows for a failed formula, such as #N/A. That is no
/// comment.
[[nodiscard]] bool starts_with_failed_formula(std::string_view text);

/// The line last read from `file`, untrimmed, and with those that a quoted cell in it runs on to.
[[nodiscard]] std::string_view whole_row(TextFile& file);

/// Cuts the rows of a table into fields, at the separator that its first row shows: blanks, tabs,
/// commas or semicolons. A field in double quotes may hold the separator, a line break, and "" or
/// \" for a quote. Between blanks, a lone # starts a comment, and a row is cut at its tabs alone if
/// the lines next to it show that they mark an empty cell.
class RowSplitter {
 public:
  /// `mark` is as `separator` gives it.
  explicit RowSplitter(char mark);
  /// For an edge list.
  explicit RowSplitter(std::string_view first_row);
  /// For rows of numbers, in which a comma may be a decimal one.
  [[nodiscard]] static RowSplitter for_numbers(std::string_view row, std::optional<char> decimal);

  /// ' ' stands for any run of blanks.
  [[nodiscard]] char separator() const { return separators_.front(); }

  /// "blanks", "commas", ...
  [[nodiscard]] std::string_view separator_name() const;

  /// The trimmed fields of `row`, the line last read from `file`, without empty ones at its end.
  [[nodiscard]] std::vector<std::string> split(std::string_view row, const TextFile& file) const;

  /// Whether the blanks between two words lie inside a field.
  using Joins =
      std::function<bool(std::string_view left, std::size_t blanks, std::string_view right)>;
  /// The same, for fields between blanks that may have blanks of their own. What is in brackets
  /// always belongs to the word before it, as in "time (ms)".
  [[nodiscard]] static std::vector<std::string> split_phrases(std::string_view row,
                                                              const Joins& joins,
                                                              const TextFile& file);

 private:
  /// What is wrong with the row, or null.
  [[nodiscard]] const char* split(std::string_view row, bool escapes,
                                  std::vector<std::string>& fields) const;

  std::string_view separators_;
  /// A field in parentheses is whole, as the complex number (1,2) is.
  bool keeps_pairs_ = false;
};

}  // namespace tandem::experiments
