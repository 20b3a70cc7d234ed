#pragma once

#include <tandem/experiments/formats/files/text_file.hpp>
#include <tandem/experiments/formats/graphs/edges.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace tandem::experiments {

/// The digits of a numeric id, of any length, in one spelling: 007 and NumPy's 7.000e+00 are "7".
/// Nothing for other text, or for 7.1E+11, in which a spreadsheet has rounded digits away.
[[nodiscard]] std::optional<std::string> numeric_id(std::string_view name);

/// Throws an InputError if a name in brackets, such as NetworkX's (0, 1), was cut into several
/// fields of the line last read, from one of the first `used` on.
void refuse_cut_tuple(const std::vector<std::string>& row, std::size_t used, const TextFile& file);

/// Numbers the vertices of a file that calls them by name.
class VertexNames {
 public:
  /// The number that stands for `name` until `finish`. That of plain digits is their value, so a
  /// reader that has parsed those need not ask; any other name gets a negative one.
  [[nodiscard]] tcu::Index number(const std::string& name);
  /// Whether it was asked for this name, which is no number.
  [[nodiscard]] bool has(const std::string& name) const { return numbers_.contains(name); }
  /// Those names, in order of appearance.
  [[nodiscard]] const std::vector<std::string>& words() const { return names_; }
  [[nodiscard]] bool all_numeric() const;

  /// Sets the vertices of `edges`. If every name is a numeric id they are ordered by value, so that
  /// vertices 1 to N are rows 1 to N. Otherwise names are exact text, in order of appearance, and
  /// any that look like a slip get a warning.
  void finish(Edges& edges) const;

 private:
  std::unordered_map<std::string, tcu::Index> numbers_;
  std::vector<std::string> names_;
};

}  // namespace tandem::experiments
