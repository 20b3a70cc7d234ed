// Numbers as tables write them, in any country.
#pragma once

#include <tandem/experiments/formats/matrices/matrix_reader.hpp>

namespace tandem::experiments {

/// The marks in one file's numbers. A file may use a decimal point or a decimal comma, but not
/// both.
class Numerals {
 public:
  /// With `point_is_foreign`, a comma is expected, as between semicolons.
  Numerals(const TextFile& file, bool point_is_foreign, Use use)
      : file_(file), point_is_foreign_(point_is_foreign), use_(use) {}

  /// Sets the entry's value from text such as -3, 1,5e3, (1+2j) or (1,2), and gives the narrowest
  /// kind that holds it. Throws an InputError, for the file's current line, unless it is a finite
  /// number, or an infinite weight.
  MatrixReader::Values read(std::string_view text, MatrixReader::Entry& entry);

  /// Throws an InputError if the marks seen so far might all group thousands, as in 1,234.
  void refuse_ambiguity() const;
  [[nodiscard]] bool has_decimal_commas() const { return mark_ == ','; }

  /// Whether text is meant as a value, even a wrong or a missing one, and so is no title or label.
  [[nodiscard]] static bool is_meant(std::string_view text);
  /// Whether it is only hyphens, dashes or minus signs.
  [[nodiscard]] static bool is_dash(std::string_view text);
  /// Whether it is inf or infinity, with any sign and in any letter case.
  [[nodiscard]] static bool is_infinite(std::string_view text);

 private:
  /// With a decimal point, and no other mark.
  [[nodiscard]] std::string plain(std::string_view text);

  const TextFile& file_;
  bool point_is_foreign_;
  Use use_;
  /// Whether a pair such as (1,234) was seen, and whether one was that cannot be a negative amount.
  bool has_pair_ = false;
  bool surely_pairs_ = false;
  char mark_ = 0;
  /// The first use of the mark, and whether any use has ruled out that it groups thousands.
  std::string first_use_;
  std::int64_t first_line_ = 0;
  bool surely_decimal_ = false;
};

}  // namespace tandem::experiments
