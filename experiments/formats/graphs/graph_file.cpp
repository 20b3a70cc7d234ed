#include <tandem/experiments/formats/detection.hpp>
#include <tandem/experiments/formats/graphs/declared_graph.hpp>
#include <tandem/experiments/formats/graphs/edge_list_layout.hpp>
#include <tandem/experiments/formats/graphs/graph_file.hpp>
#include <tandem/experiments/formats/graphs/readers.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_reader.hpp>
#include <tandem/experiments/formats/matrices/npy_reader.hpp>
#include <tandem/experiments/formats/matrices/table_reader.hpp>
#include <tandem/experiments/formats/text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

Edges graph_of_size(const MatrixReader& reader) {
  const MatrixReader::Header& header = reader.header();
  if (header.shape.rows != header.shape.cols)
    reader.fail(fmt::format("a {} matrix is no adjacency matrix; give a square one",
                            to_string(header.shape)));
  Edges edges;
  edges.vertices = header.shape.rows;
  edges.directed = header.symmetry == MatrixReader::Symmetry::general;
  edges.direction = Edges::Direction::declared;
  edges.format =
      fmt::format("{}, an edge for each {}", header.kind,
                  header.layout == MatrixReader::Layout::array ? "non-zero" : "stored entry");
  return edges;
}

/// Where every entry is stored, a zero can only mean that there is no edge.
Edges read_dense_adjacency(MatrixReader& reader) {
  Edges edges = graph_of_size(reader);
  bool weighted = false;
  for (MatrixReader::Entry entry; reader.next(entry);) {
    if (entry.value == 0.0) continue;
    edges.pairs.emplace_back(entry.row, entry.col);
    weighted = weighted || entry.value != 1.0;
  }
  if (weighted) edges.ignored.insert("weights");
  return edges;
}

Edges read_matrix_market(TextFile& file) {
  MatrixMarketReader reader(file);
  if (reader.header().layout == MatrixReader::Layout::array) return read_dense_adjacency(reader);
  Edges edges = graph_of_size(reader);
  if (reader.header().values != MatrixReader::Values::pattern) edges.ignored.insert("weights");
  reader.read_positions(edges.pairs);
  return edges;
}

Edges read_table(TableReader& reader) {
  const auto& [rows, columns] = std::tie(reader.row_labels(), reader.column_labels());
  Edges edges = read_dense_adjacency(reader);
  if (!rows.empty() && !columns.empty() && rows != columns &&
      std::set(rows.begin(), rows.end()) == std::set(columns.begin(), columns.end())) {
    reader.fail("its rows and its columns have their labels in different orders; sort them alike");
  }
  if (const auto& labels = rows.empty() ? columns : rows; tell_apart(labels)) edges.names = labels;
  return edges;
}

/// What `read` gives, or nothing if the file is not of that kind.
template <class Read>
std::optional<Edges> attempt(TextFile& file, const Read& read) {
  std::optional<Edges> edges;
  file.rewind();
  try {
    edges = read();
  } catch (const InputError&) {
  }
  file.rewind();
  return edges;
}

/// An adjacency matrix would pass for an edge list with extra columns, even if it is broken.
std::optional<Edges> as_adjacency_table(TextFile& file) {
  // A square of n lines has more than n² bytes.
  std::int64_t rows = 0;
  for (; file.next_line_without("#%"); ++rows) {
    if (rows > 20 && (rows - 20) * (rows - 20) > std::ssize(file.text())) return std::nullopt;
  }
  const EdgeListLayout layout = find_layout(file, true);
  if (layout.has_header) return std::nullopt;
  const auto as_table = [&] {
    TableReader reader(file);
    return std::pair(read_table(reader),
                     !reader.row_labels().empty() && reader.row_labels() == reader.column_labels());
  };
  file.rewind();
  // No edge starts with an empty cell, so that is the corner of a table with labels.
  for (int k = 0; k < 3 && file.next_line_without("#%"); ++k) {
    const std::string_view line = file.untrimmed_line();
    if (line.find_first_of(",;") != 0 || line.find_first_not_of(",; ") == std::string_view::npos)
      continue;
    if (k > 0 && layout.first_row.size() < 3 && layout.splitter.separator() == line.front()) break;
    file.rewind();
    return as_table().first;
  }

  bool labelled = false;
  auto edges = attempt(file, [&] {
    auto [table, has_labels] = as_table();
    labelled = has_labels;
    return table;
  });
  // With only 0 and 1, an edge list would have two vertices.
  if (edges && (labelled || (edges->vertices > 2 && edges->ignored.empty()))) return edges;
  const auto is_loop = [](const auto& pair) { return pair.first == pair.second; };
  const bool square = edges && edges->vertices > 2;
  const auto columns = std::ssize(layout.first_row);
  const bool wide =
      columns > 4 && rows > 2 && rows <= columns + 1 &&
      std::all_of(layout.first_row.begin(), layout.first_row.end(), Numerals::is_meant);
  if (wide || (square && std::none_of(edges->pairs.begin(), edges->pairs.end(), is_loop))) {
    file.fail_at(0,
                 "these numbers may be an adjacency matrix or an edge list; give --input-format "
                 "table or --input-format edge-list");
  }
  if (!square) return std::nullopt;
  edges = read_edge_list(file);
  edges->warnings.emplace_back("if this square is an adjacency matrix, give --input-format table");
  return edges;
}

/// Rows of fields, with nothing to say what they are.
Edges read_rows(TextFile& file) {
  if (auto edges = as_adjacency_table(file)) return std::move(*edges);
  // METIS has no mark, but few other files list every edge from both ends.
  std::vector<std::string_view> words;
  file.rewind();
  split_words(file.next_line_without("%").value_or(""), words);
  const std::int64_t vertices = words.empty() ? 0 : parse_integer(words[0]).value_or(0);
  const bool may_be_metis =
      vertices > 1 && vertices < file.lines() && file.lines() - vertices < 100;
  auto metis = may_be_metis ? attempt(file, [&] { return read_metis(file); }) : std::nullopt;
  if (!metis || metis->pairs.empty()) return read_edge_list(file);
  for (const std::size_t columns = words.size(); const auto line = file.next_line_without("%");) {
    split_words(*line, words);
    if (words.size() != columns) return std::move(*metis);
  }
  file.fail_at(0,
               "this is valid both as METIS and as an edge list; give --input-format metis or "
               "--input-format edge-list");
}

Edges read_text(TextFile& file, const MemoryLimit& limit) {
  switch (format_of(file).value_or(FileFormat::delimited)) {
    case FileFormat::matrix_market:
      return read_matrix_market(file);
    case FileFormat::edge_list:
      return read_edge_list(file);
    case FileFormat::dimacs:
      return read_dimacs(file);
    case FileFormat::metis:
      return read_metis(file);
    case FileFormat::graphml:
    case FileFormat::gexf:
      return read_xml_graph(file);
    case FileFormat::dot:
      return read_dot(file, limit);
    case FileFormat::gml:
      return read_gml(file);
    case FileFormat::pajek:
      return read_pajek(file);
    case FileFormat::table: {
      TableReader reader(file);
      return read_table(reader);
    }
    default:
      return read_rows(file);
  }
}

}  // namespace

Edges read_graph(Contents contents, const Reading& reading, const MemoryLimit& limit) {
  const std::string path = contents.path;
  const std::string packing = contents.packing;
  Edges edges;
  if (is_npy(contents, reading)) {
    NpyReader reader(std::move(contents));
    edges = read_dense_adjacency(reader);
  } else {
    TextFile file(std::move(contents), reading);
    edges = read_text(file, limit);
  }
  if (edges.vertices == 0)
    throw InputError(path + ": the graph has no vertices; give it at least one");
  if (!packing.empty()) edges.format = fmt::format("{}: {}", packing, edges.format);
  return edges;
}

}  // namespace tandem::experiments
