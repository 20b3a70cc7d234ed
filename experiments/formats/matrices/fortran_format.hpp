#pragma once

#include <tandem/experiments/formats/files/text_file.hpp>

#include <functional>
#include <vector>

namespace tandem::experiments {

/// Reads numbers under a format such as (16I5), (1P,4E20.12) or (3(1X,1PE24.16)).
class FortranFormat {
 public:
  /// Where a number stands in its line, and how it is scaled.
  struct Column {
    std::size_t start = 0;
    std::size_t width = 0;
    int decimals = 0;
    int scale = 0;

    /// Without a point, the last digits are decimals. Without an exponent, the scale applies.
    [[nodiscard]] double value_of(std::string_view field, const TextFile& file) const;
  };

  /// Takes the format from the front of `formats`. Throws InputError for one that is not read.
  FortranFormat(const TextFile& file, std::string_view& formats);

  /// Gives `take` so many fields, from the start of the next line on, and returns how many lines
  /// they fill.
  std::int64_t read(TextFile& file, std::int64_t count,
                    const std::function<void(std::string_view, const Column&)>& take) const;

 private:
  /// Fortran goes on from the last group in brackets, so later lines can differ from the first
  /// ones.
  std::vector<std::vector<Column>> first_lines_;
  std::vector<std::vector<Column>> later_lines_;
};

}  // namespace tandem::experiments
