// A table, and its writers. Whatever a cell holds stays text in each format.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tandem::experiments {

struct Table {
  enum class Kind {
    text,
    /// Aligned to the right, and without its commas in CSV.
    number,
    /// Text in which ^ raises a word and _ lowers one.
    formula,
    /// Text that names a group of rows. Only CSV repeats it in each.
    group,
  };
  struct Column {
    std::string title;
    Kind kind = Kind::text;
    std::string unit{};

    /// "time (steps)"
    [[nodiscard]] std::string heading() const {
      return unit.empty() ? title : title + " (" + unit + ")";
    }
  };

  std::vector<Column> columns;
  /// A row has a cell for each column, or none to part two groups of rows.
  std::vector<std::vector<std::string>> rows;
  std::string caption{};

  /// Starts a new group of rows, unless one has just started.
  void part();
  /// As a reader sees it: with no column that is empty, no repeated name of a group, and no control
  /// character.
  [[nodiscard]] Table shown() const;
  /// In characters, of each column's heading and cells.
  [[nodiscard]] std::vector<std::size_t> widths() const;
};

/// Aligned columns under a ruled head, without the caption.
[[nodiscard]] std::string to_text(const Table& table);
/// As in RFC 4180, with every column and no caption. Text that a spreadsheet would take for a
/// formula, a number or a date gets an apostrophe in front.
[[nodiscard]] std::string to_csv(const Table& table);
[[nodiscard]] std::string to_markdown(const Table& table);
/// A tabular for booktabs, or a longtable if it has more rows than fit a page. It is no wider than
/// the text of an article: where it must be, it is set smaller, folded, or cut into parts. The
/// caption is a comment.
[[nodiscard]] std::string to_latex(const Table& table);
[[nodiscard]] std::string to_html(const Table& table);

namespace detail {

/// `text` folded at blanks to fit a terminal of 100 columns.
[[nodiscard]] std::string folded(std::string_view text);
/// The same beside `label`.
[[nodiscard]] std::string labelled(std::string_view label, std::string_view text);

}  // namespace detail
}  // namespace tandem::experiments
