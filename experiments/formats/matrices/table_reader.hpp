#pragma once

#include <tandem/experiments/formats/files/row_splitter.hpp>
#include <tandem/experiments/formats/matrices/numerals.hpp>

namespace tandem::experiments {

/// Reads rows of numbers, perhaps under a title and a header, and beside a column of labels.
/// docs/reference/inputs.md has the rules.
class TableReader final : public MatrixReader {
 public:
  /// Goes through the whole file, to find its shape and any fault.
  explicit TableReader(TextFile& file, Use use = Use::numbers);

  [[nodiscard]] bool next(Entry& entry) override;

  /// Each is empty if the file has none.
  [[nodiscard]] const std::vector<std::string>& column_labels() const { return column_labels_; }
  [[nodiscard]] const std::vector<std::string>& row_labels() const { return row_labels_; }

 private:
  using Cells = std::vector<std::string>;

  [[nodiscard]] std::string place() const override { return file_.place(); }
  /// Sets `cells_`. False at the end.
  bool next_row();
  void find_first_row();
  [[nodiscard]] bool starts_with_label(const Cells& cells);
  [[nodiscard]] bool labels_by_numbers(const Cells& cells);
  void take_header(std::string_view line, const Cells& first_row);
  void find_index();
  /// Of the row in `cells_`, which is that row of the matrix.
  Values read_cell(tcu::Index row, std::size_t cell, Entry& entry);
  void survey();
  [[noreturn]] void fail_ragged(std::size_t cells, std::int64_t line) const;
  void refuse_false_corner(std::int64_t first_line) const;
  void refuse_numbered_header(const Cells& first_row, std::int64_t line) const;
  void refuse_doubtful_dashes(const Cells& first_row, std::int64_t line) const;
  void describe();

  TextFile& file_;
  Use use_;
  RowSplitter splitter_{' '};
  std::optional<Numerals> numerals_;
  TextFile::Position first_row_;
  std::int64_t titles_ = 0;
  /// 1 if the first column holds labels.
  std::size_t first_value_ = 0;
  Cells column_labels_;
  Cells row_labels_;
  /// On the diagonal of a graph's matrix, where each stands for no edge.
  tcu::Count dashes_ = 0;

  Cells cells_;
  std::size_t next_cell_ = 0;
  tcu::Index row_ = -1;
};

}  // namespace tandem::experiments
