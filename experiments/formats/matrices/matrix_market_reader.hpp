#pragma once

#include <tandem/experiments/formats/files/plain_lines.hpp>
#include <tandem/experiments/formats/matrices/numerals.hpp>

#include <string_view>
#include <utility>
#include <vector>

namespace tandem::experiments {

/// Whether a line is a Matrix Market banner. Network Repository writes it with a single %.
[[nodiscard]] bool is_matrix_market_banner(std::string_view line);

class MatrixMarketReader final : public MatrixReader {
 public:
  /// Reads the header.
  explicit MatrixMarketReader(TextFile& file, Use use = Use::numbers);

  [[nodiscard]] bool next(Entry& entry) override;
  void read_positions(std::vector<std::pair<tcu::Index, tcu::Index>>& positions) override;

 private:
  [[nodiscard]] std::string place() const override { return file_.place(); }
  /// False if the next line is not plainly an entry.
  bool next_plain(PlainLines& lines, Entry& entry);
  /// False at the end of the file.
  bool next_with_care(Entry& entry);
  /// Moves an array file on to its next place.
  void take_place(Entry& entry);
  void read_banner();
  void read_size();
  [[nodiscard]] std::vector<tcu::Index> sizes_in_comment();
  /// Splits the next line that is no comment into words_. False at the end of the file.
  bool next_row();
  [[nodiscard]] tcu::Index index(std::string_view word, std::string_view axis,
                                 tcu::Index size) const;
  [[nodiscard]] double real(std::string_view word);
  void read_value(std::size_t first_word, Entry& entry);
  [[nodiscard]] tcu::Index first_stored_row(tcu::Index col) const;

  TextFile& file_;
  Use use_;
  Numerals numerals_;
  /// The banner's last three words.
  std::string banner_;
  std::vector<std::string_view> words_;
  tcu::Count entries_read_ = 0;
  /// Those that a pattern has after each position, though it should have none.
  std::size_t stray_values_ = 0;
  bool has_diagonal_ = true;
  // Where the next value of an array file belongs.
  tcu::Index row_ = 0;
  tcu::Index col_ = 0;
};

}  // namespace tandem::experiments
