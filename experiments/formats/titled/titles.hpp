// The titles of a table's columns: what they say, and which cells they stand over.
#pragma once

#include <tandem/experiments/formats/files/row_splitter.hpp>
#include <tandem/experiments/text/strings.hpp>

namespace tandem::experiments {

using TableCells = std::vector<std::string>;

/// Whether two words in lower case are surely one title, as "time" and "ms" are.
using IsPhrase = bool (*)(std::string_view left, std::string_view right);

/// Whether a cell is a number, with any decimal mark.
[[nodiscard]] bool is_figure(std::string_view cell);

/// With a decimal point or a decimal comma.
[[nodiscard]] std::optional<double> value_of_cell(std::string cell);

/// None if its quotes are not in order, as those of a line of text need not be.
[[nodiscard]] TableCells cells_if_any(std::string_view line, const RowSplitter& splitter,
                                      const TextFile& file);

/// A title without its case and its punctuation, so that "Batch Size" and "batch_size" are one.
class Title {
 public:
  explicit Title(std::string_view text);

  [[nodiscard]] const TableCells& words() const { return words_; }
  /// Each takes a list with commas between, in lower case. Whether the words, joined, are one of
  /// it.
  [[nodiscard]] bool is(std::string_view list) const { return is_listed(joined_, list); }
  /// Whether one of the words is.
  [[nodiscard]] bool has_word(std::string_view list) const;
  /// Whether one of the list is any part of the title.
  [[nodiscard]] bool has_part(std::string_view list) const;

 private:
  TableCells words_;
  std::string joined_;
};

/// Places in a line, in characters.
struct Stretch {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Of a table with each cell under its title. Since places decide, titles and cells may have blanks
/// of their own.
class AlignedColumns {
 public:
  /// Nothing unless blanks part the same columns in the header and in all of `rows`.
  [[nodiscard]] static std::optional<AlignedColumns> of(std::string_view header,
                                                        const std::vector<std::string_view>& rows,
                                                        IsPhrase is_phrase);

  /// Of the header or of a row. Nothing if a word stands in no column, or in two.
  [[nodiscard]] std::optional<TableCells> cells_of(std::string_view line) const;

 private:
  std::vector<Stretch> columns_;
};

/// Which title stands over which cell.
class TitledColumns {
 public:
  /// From a header and some of the rows under it. Nothing if they fit in no way, or in two.
  [[nodiscard]] static std::optional<TitledColumns> of(std::string_view header,
                                                       const std::vector<std::string_view>& rows,
                                                       IsPhrase phrase, const TextFile& file);

  [[nodiscard]] const TableCells& titles() const { return titles_; }
  /// Whether the rows start with an index that has no title, as pandas and R write it.
  [[nodiscard]] bool has_index() const { return has_index_; }
  /// The cells of the line last read, without that index. Throws InputError if they have slipped.
  [[nodiscard]] TableCells cells_of(std::string_view row, const TextFile& file) const;
  /// Whether words were counted, and `row` has text between its `first` cell and its last.
  [[nodiscard]] bool may_have_slipped(std::string_view row, std::size_t first,
                                      const TextFile& file) const;

 private:
  [[nodiscard]] static std::optional<TitledColumns> between_blanks(
      std::string_view header, const std::vector<std::string_view>& rows, bool has_index,
      IsPhrase phrase, const TextFile& file);

  RowSplitter splitter_{' '};
  std::optional<AlignedColumns> aligned_;
  TableCells titles_;
  bool has_index_ = false;
  /// Between blanks, how many cells of a full row lead up to its last number.
  std::size_t up_to_last_figure_ = 0;
};

}  // namespace tandem::experiments
