// A table whose columns are known by their titles, as one of timings or of layers is.
#pragma once

#include <tandem/experiments/formats/files/reading_note.hpp>
#include <tandem/experiments/formats/matrices/numerals.hpp>
#include <tandem/experiments/formats/titled/titles.hpp>

namespace tandem::experiments {

/// Gives the rows of data one by one, and notes all else: comments, lines of text, totals and
/// repeats of the header. Another header holds for the rows under it.
class TitledTable {
 public:
  enum class Header { no, perhaps, surely };

  struct Kind {
    /// Whether the cells of a line with hardly a number are titles.
    Header (*is_header)(const TableCells& cells, char separator);
    IsPhrase phrase;
    /// What to do with a file in another format.
    std::string_view remedy;
    /// A row starts with a name, so that "#1" and "%conv" start no comment.
    bool has_names = false;
  };

  /// Throws InputError for another format, as all below do for a fault.
  TitledTable(Source& source, const Kind& kind);

  /// Makes the next row the file's line last read. Gives false at the end.
  [[nodiscard]] bool next_row();
  /// Whether the last call of that came to another header.
  [[nodiscard]] bool has_new_titles() const { return has_new_titles_; }
  /// None above the first header.
  [[nodiscard]] const TableCells& titles() const { return columns_.titles(); }
  [[nodiscard]] const TableCells& cells() const { return cells_; }
  /// Each is empty past the last.
  [[nodiscard]] std::string title(std::size_t k) const;
  [[nodiscard]] std::string cell(std::size_t k) const;
  /// Nothing if that cell is no number.
  [[nodiscard]] std::optional<double> number(std::size_t k);

  [[nodiscard]] const TextFile& file() const { return file_; }
  [[noreturn]] void fail_in_header(std::string_view message) const {
    file_.fail_at(header_line_, message);
  }
  /// Refuses a number in the first column after `used` ones, unless a title stands over it or
  /// further on. It shows that the row has slipped, as by a comma in 1,024.
  void require_no_number_after(std::size_t used) const;
  /// Refuses a cell that is not as the `demand` says, with the `remedy` unless a mark may be the
  /// cause.
  [[noreturn]] void refuse_number(std::size_t k, std::string_view demand, std::string_view remedy);
  /// Notes that this cell of the row is not read, if it is filled.
  void ignore_cell(std::size_t k);
  [[nodiscard]] ReadingNote& note() { return note_; }
  /// After the last row.
  void finish(std::string_view how, std::vector<std::string>& notes);

 private:
  [[nodiscard]] bool is_comment(std::string_view line) const;
  [[nodiscard]] bool takes_header(std::string line, bool commented);
  [[nodiscard]] bool is_text(std::string_view line) const;
  [[nodiscard]] std::optional<std::string_view> next_line_of_numbers();
  [[nodiscard]] std::vector<std::string_view> rows_ahead(std::size_t most);
  void find_columns(const std::vector<std::string_view>& rows);
  [[nodiscard]] bool is_sum_of_rows_above() const;
  [[nodiscard]] bool is_summary();
  void ignore_line(const std::string& kind, std::int64_t line);

  TextFile& file_;
  Kind kind_;
  ReadingNote note_;
  std::optional<Numerals> numerals_;

  /// The last header, and whether no row has come under it yet.
  std::string header_;
  std::int64_t header_line_ = 0;
  Header certainty_ = Header::no;
  bool header_is_comment_ = false;
  bool header_waits_ = false;
  bool has_new_titles_ = false;
  TitledColumns columns_;

  TableCells cells_;
  std::size_t rows_ = 0;
  /// Of each column, over those rows.
  std::vector<double> sums_;
  /// The first row has a label such as "mean", which then marks no summary.
  bool labels_are_data_ = false;
};

}  // namespace tandem::experiments
