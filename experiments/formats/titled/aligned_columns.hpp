// A table that is printed with each cell under its title, as pandas and printf do it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tandem::experiments {

using TableCells = std::vector<std::string>;

/// Whether two words in lower case are surely one title, as "time" and "ms" are.
using IsPhrase = bool (*)(std::string_view left, std::string_view right);

/// Places in a line, in characters.
struct Stretch {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Since places decide, titles and cells may have blanks of their own.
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

}  // namespace tandem::experiments
