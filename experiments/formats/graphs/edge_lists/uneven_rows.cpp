#include <tandem/experiments/formats/graphs/edge_lists/uneven_rows.hpp>
#include <tandem/experiments/formats/matrices/numerals.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

namespace tandem::experiments {

void UnevenRows::add(const std::vector<std::string>& row, std::string_view line,
                     const TextFile& file) {
  constexpr std::size_t most_kept = 1000;
  const std::size_t columns = layout_.first_row.size();
  const std::size_t next = std::max(layout_.from, layout_.to) + 1;
  if (next < row.size() && !row[next].empty() && !row[next].starts_with('{') &&
      alike_.size() < most_kept &&
      (numeric_id(row[next - 1]) && numeric_id(row[layout_.from])
           ? row[next].find_first_not_of("0123456789") == std::string::npos
           : !Numerals::is_meant(row[next])))
    alike_.insert(row[next]);
  has_attributes_ = has_attributes_ || (next < row.size() && !parse_integer(row.back()));
  if (row.size() == columns || (row.size() < columns && layout_.has_header)) return;
  if (line_ == 0) std::tie(line_, length_) = std::pair(file.line_number(), row.size());
  ++rows_;
  lengths_.insert(row.size());
  const char separator = layout_.splitter.separator();
  is_padded_ = is_padded_ && separator != ' ' &&
               (row.size() > columns ? layout_.ends_in_empty_cell : line.ends_with(separator));
}

void UnevenRows::check(const TextFile& file, const VertexNames& names, Edges& edges) const {
  if (line_ == 0 || file.reading().columns) return;
  edges.ignored.insert("other columns");
  if (alike_.empty()) return;

  // An adjacency list has one row for each vertex.
  std::unordered_set<tcu::Index> sources;
  const bool source_repeats = std::ranges::any_of(
      edges.pairs, [&](const auto& pair) { return !sources.insert(pair.first).second; });
  const bool has_vertex =
      std::ranges::any_of(alike_, [&](const std::string& name) { return names.has(name); });
  const bool are_ids = numeric_id(*alike_.begin()).has_value();
  if (are_ids && has_attributes_) return;
  const bool is_a_slip = !is_padded_ && 20 * rows_ < edges.pairs.size();
  const bool may_be_cut = !are_ids && (has_vertex || layout_.splitter.separator() == ' ');
  const bool is_regular =
      is_padded_ ? source_repeats || lengths_.size() == 1 : source_repeats && lengths_.size() == 1;
  if (may_be_cut || is_a_slip || !is_regular || (layout_.has_header && !is_padded_)) {
    file.fail_at(line_,
                 "this row has {} fields but line {} has {}, as in an adjacency list; give one "
                 "edge a line, quote names that hold {}, give --skip-lines for a title, or "
                 "--columns {},{} to ignore the rest of each row",
                 length_, layout_.first_line, layout_.first_row.size(),
                 layout_.splitter.separator_name(), layout_.from + 1, layout_.to + 1);
  }
  if (are_ids && !is_padded_)
    edges.warnings.push_back(
        fmt::format("line {} differs in length; numbers after the first two are read as weights, "
                    "and not as vertices",
                    line_));
}

}  // namespace tandem::experiments
