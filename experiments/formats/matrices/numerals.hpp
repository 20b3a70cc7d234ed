// Numbers as tables write them, in any country.
#pragma once

#include <tandem/experiments/formats/matrices/matrix_reader.hpp>

namespace tandem::experiments {

/// The marks in one file's numbers. A file may use a decimal point or a decimal comma, but not
/// both.
class Numerals {
 public:
  /// With `point_is_foreign`, a comma is expected, as between semicolons.
  Numerals(const TextFile& file, bool point_is_foreign)
      : file_(file), point_is_foreign_(point_is_foreign) {}

  /// Sets the entry's value from text such as -3, 1,5e3 or (1+2j), and gives the narrowest kind
  /// that holds it. Throws an InputError, for the file's current line, unless it is a finite
  /// number.
  MatrixReader::Values read(std::string_view text, MatrixReader::Entry& entry);

  /// Throws an InputError if the marks seen so far might all group thousands, as in 1,234.
  void refuse_ambiguity() const;
  [[nodiscard]] bool has_decimal_commas() const { return mark_ == ','; }

  /// Whether text is meant as a value, even a wrong or a missing one, and so is no title or label.
  [[nodiscard]] static bool is_meant(std::string_view text);

 private:
  /// With a decimal point, and no other mark.
  [[nodiscard]] std::string plain(std::string_view text);

  const TextFile& file_;
  bool point_is_foreign_;
  char mark_ = 0;
  /// The first use of the mark, and whether any use has ruled out that it groups thousands.
  std::string first_use_;
  std::int64_t first_line_ = 0;
  bool surely_decimal_ = false;
};

}  // namespace tandem::experiments
