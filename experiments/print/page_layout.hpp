// Fits a table into the text width of LaTeX's class `article`, at any of its three font sizes.
// Widths are counted in digits of Computer Modern, which are half an em wide.
#pragma once

#include <tandem/experiments/print/table.hpp>

namespace tandem::experiments::detail {

struct PageLayout {
  /// Some of the table's columns, which fit side by side.
  struct Part {
    Table table;
    /// Of each column. Whatever is wider is folded.
    std::vector<double> widths;
  };

  /// They stand one under another. Each starts with the columns that tell the rows apart.
  std::vector<Part> parts;
  /// What those columns said that were left out, since a sentence can say it.
  std::string note{};
  /// Between two columns.
  double gap = 0;
  /// It is set in \footnotesize.
  bool is_small = false;
  /// It needs more than one page.
  bool is_long = false;
};

/// For the note, and for a table in \footnotesize.
inline constexpr double small_page_width = 76;

/// Takes as few of these steps as will do: a smaller font, folded text, a note in place of
/// repetitive columns, and several parts.
[[nodiscard]] PageLayout layout_of(const Table& table);

[[nodiscard]] double printed_width(std::string_view text, Table::Kind kind = Table::Kind::text);

/// `text` cut wherever a line may end: after a blank or a slash, and within a word that is wider
/// than `width`.
[[nodiscard]] std::vector<std::string> unbreakable_pieces(std::string_view text, double width);

}  // namespace tandem::experiments::detail
