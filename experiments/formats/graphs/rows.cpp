// Rows of fields may be an adjacency matrix, METIS or an edge list.
#include <tandem/experiments/formats/graphs/edge_lists/layout.hpp>
#include <tandem/experiments/formats/graphs/readers.hpp>
#include <tandem/experiments/formats/matrices/table_reader.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>
#include <cctype>

namespace tandem::experiments {
namespace {

enum class Labels { none, numbered, same, positional, two_modes };

/// How the rows and the columns of a table are labelled.
Labels labels_of(TextFile& file) {
  const TableReader reader(file, Use::weights);
  const auto& [rows, columns] = std::tie(reader.row_labels(), reader.column_labels());
  if (rows.empty() || columns.empty()) return Labels::none;
  if (std::set(rows.begin(), rows.end()) == std::set(columns.begin(), columns.end()))
    return Labels::same;
  // R has V1, V2, ... or X1, X2, ... over 1, 2, ..., and writes a dot for a blank.
  const auto letters = [](const std::string& label) {
    std::string plain = lowered(label);
    std::erase_if(
        plain, [](char c) { return std::ispunct(static_cast<unsigned char>(c)) != 0 || c == ' '; });
    return plain;
  };
  if (std::ranges::equal(rows, columns, [&](const std::string& row, const std::string& column) {
        return letters(column).ends_with(letters(row));
      }))
    return Labels::numbered;
  return parse_integer(rows[0]) || parse_integer(columns[0]) || columns[0] == "V1"
             ? Labels::positional
             : Labels::two_modes;
}

/// Whether the first rows start with the header's own labels, so that a fault is one of a matrix.
bool repeats_its_header(TextFile& file, const EdgeListLayout& layout) {
  const std::vector<std::string>& labels = layout.first_row;
  if (labels.size() < 3) return false;
  const bool are_names = !parse_real(labels[1]);
  if (!layout.has_header && !are_names) return false;
  file.move_to(layout.start);
  if (!layout.has_header) std::ignore = next_edge_row(file);  // A corner has any title.
  std::size_t rows = 0;
  while (const auto line = next_edge_row(file)) {
    const std::vector<std::string> row = layout.splitter.split(*line, file);
    if (row.empty()) return false;
    // One row more has totals, unless an index goes on counting.
    if (++rows == labels.size()) return are_names || !parse_real(row.front());
    if (row.front() != labels[rows]) return false;
    if (!layout.has_header && std::ranges::none_of(row, Numerals::is_meant)) return false;
  }
  return rows + 1 == labels.size() || (are_names && rows > (layout.has_header ? 0 : 1));
}

/// How many it has, or −1 if they are too many: a square of n lines has more than n² bytes.
std::int64_t rows_of_a_square(TextFile& file) {
  std::int64_t rows = 0;
  for (; file.next_line_without("#%"); ++rows) {
    if (rows > 20 && (rows - 20) * (rows - 20) > std::ssize(file.text())) return -1;
  }
  return rows;
}

/// An adjacency matrix would pass for an edge list with extra columns, even if it is broken.
std::optional<Edges> as_adjacency_table(TextFile& file) {
  const std::int64_t rows = rows_of_a_square(file);
  if (rows < 0) return std::nullopt;
  const std::optional<EdgeListLayout> layout =
      try_reading(file, [](TextFile& text) { return find_layout(text, true); });
  std::optional<Edges> edges = try_reading(file, read_adjacency_table);
  const Labels labels = try_reading(file, labels_of).value_or(Labels::none);
  if (labels == Labels::same || (layout && repeats_its_header(file, *layout))) {
    file.rewind();
    return edges ? edges : read_adjacency_table(file);
  }
  if (layout && layout->ends_are_sure) return std::nullopt;

  const bool square = edges && edges->vertices > 2;
  if (square && labels == Labels::two_modes) {
    file.fail_at(
        0,
        "its rows and its columns have other labels, as in a table of two modes; give an edge "
        "list, or --input-format table if they are the same vertices in the same order");
  }
  // With only 0 and 1, an edge list would have two vertices.
  if (square && (edges->ignored.empty() || (labels != Labels::none && edges->vertices > 4)))
    return edges;
  if (square && labels == Labels::numbered) return edges;
  const auto is_loop = [](const auto& pair) { return pair.first == pair.second; };
  const auto columns = layout ? std::ssize(layout->first_row) : 0;
  const bool wide = columns > 4 && rows > 2 && rows <= columns + 1 &&
                    std::ranges::all_of(layout->first_row, Numerals::is_meant);
  if (wide || (square && (labels != Labels::none || std::ranges::none_of(edges->pairs, is_loop)))) {
    file.fail_at(0,
                 "these numbers may be an adjacency matrix or an edge list; give --input-format "
                 "table or --input-format edge-list");
  }
  if (!square) return std::nullopt;
  edges = read_edge_list(file);
  edges->warnings.emplace_back("if this square is an adjacency matrix, give --input-format table");
  return edges;
}

/// By the labels that pandas, R and spreadsheets give them.
void refuse_totals(const TextFile& file, const std::vector<std::string>& labels) {
  if (labels.size() <= 2 || !is_listed(lowered(labels.back()), "all,sum,total,totals,grand total"))
    return;
  file.fail_at(
      0, "its last row and column, " + in_quotes(labels.back()) +
             ", may be totals; remove them, or give --input-format table if they are a vertex");
}

}  // namespace

Edges read_rows(TextFile& file) {
  if (file.reading().columns) return read_edge_list(file);
  if (auto edges = as_adjacency_table(file)) {
    refuse_totals(file, edges->names);
    return std::move(*edges);
  }
  // METIS has no mark, but few other files list every edge from both ends.
  std::vector<std::string_view> words;
  file.rewind();
  split_words(file.next_line_without("%").value_or(""), words);
  const std::int64_t vertices = words.empty() ? 0 : parse_integer(words[0]).value_or(0);
  const bool may_be_metis =
      vertices > 1 && vertices < file.lines() && file.lines() - vertices < 100;
  auto metis = may_be_metis ? try_reading(file, read_metis) : std::nullopt;
  if (!metis || metis->pairs.empty()) return read_edge_list(file);
  for (const std::size_t columns = words.size(); const auto line = file.next_line_without("%");) {
    split_words(*line, words);
    if (words.size() != columns) return std::move(*metis);
  }
  file.fail_at(0,
               "this is valid both as METIS and as an edge list; give --input-format metis or "
               "--input-format edge-list");
}

}  // namespace tandem::experiments
