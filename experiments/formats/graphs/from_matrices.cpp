// Graphs that come as matrices.
#include <tandem/experiments/formats/graphs/declared_graph.hpp>
#include <tandem/experiments/formats/graphs/edge_lists/vertex_names.hpp>
#include <tandem/experiments/formats/graphs/readers.hpp>
#include <tandem/experiments/formats/matrices/npy_reader.hpp>
#include <tandem/experiments/formats/matrices/readers.hpp>
#include <tandem/experiments/formats/matrices/table_reader.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tandem::experiments {
namespace {

/// Tells whether the last row and the last column of a square are the sums of the others.
class Margins {
 public:
  explicit Margins(tcu::Index side) : side_(side), excess_(2 * static_cast<std::size_t>(side)) {}

  void add(const MatrixReader::Entry& entry) {
    const double value = entry.value.real();
    const bool last_row = entry.row == side_ - 1;
    const bool last_col = entry.col == side_ - 1;
    excess_[static_cast<std::size_t>(entry.row)] += last_col ? -value : value;
    excess_[static_cast<std::size_t>(side_ + entry.col)] += last_row ? -value : value;
    if (last_row && last_col) total_ = value;
  }

  /// With a total of 1, a graph of four edges would do.
  [[nodiscard]] bool are_totals() const {
    return side_ > 2 && total_ > 1 && std::ranges::all_of(excess_, [&](double excess) {
             return std::abs(excess) < 1e-6 * total_;
           });
  }

 private:
  tcu::Index side_;
  std::vector<double> excess_;
  double total_ = 0;
};

// A matrix of distances has inf where there is no edge, and so no zero off its diagonal.
void read_non_zeros(MatrixReader& reader, Edges& edges) {
  std::vector<Edges::Pair> infinite;
  bool has_zeros = false;
  bool weighted = false;
  Margins margins(edges.vertices);
  for (MatrixReader::Entry entry; reader.next(entry);) {
    has_zeros = has_zeros || (entry.value == 0.0 && entry.row != entry.col);
    if (entry.value == 0.0) continue;
    margins.add(entry);
    (std::isinf(entry.value.real()) ? infinite : edges.pairs).emplace_back(entry.row, entry.col);
    weighted = weighted || entry.value != 1.0;
  }
  if (weighted) edges.ignored.insert("weights");
  if (margins.are_totals())
    edges.warnings.emplace_back(
        "the last row and column are the sums of the others, and are read as a vertex");
  if (infinite.empty()) return;
  if (has_zeros) edges.pairs.insert(edges.pairs.end(), infinite.begin(), infinite.end());
  edges.warnings.emplace_back(has_zeros
                                  ? "inf is read as the weight of an edge, since 0 stands for none"
                                  : "inf is read as no edge, since there is no 0 off the diagonal");
}

Edges read_ends(MatrixReader& reader, bool in_rows) {
  const auto [rows, cols] = reader.header().shape;
  if ((in_rows ? rows : cols) != 2)
    reader.fail("an edge index has two rows, and this has {}; give another --input-format", rows);
  Edges edges;
  edges.format =
      fmt::format("{}, an edge in each {}", reader.header().kind, in_rows ? "column" : "row");
  edges.pairs.resize(static_cast<std::size_t>(in_rows ? cols : rows));
  for (MatrixReader::Entry entry; reader.next(entry);) {
    const double id = entry.value.real();
    if (!(id >= 0 && id < 0x1p53) || entry.value != std::floor(id))
      reader.fail("this is no vertex; give a square adjacency matrix, or whole numbers from 0 on");
    auto& [from, to] = edges.pairs[static_cast<std::size_t>(in_rows ? entry.col : entry.row)];
    ((in_rows ? entry.row : entry.col) == 0 ? from : to) = static_cast<tcu::Index>(id);
  }
  VertexNames().finish(edges);
  return edges;
}

}  // namespace

Edges read_adjacency(MatrixReader& reader) {
  const MatrixReader::Header& header = reader.header();
  if (header.shape.rows != header.shape.cols)
    reader.fail("a {} matrix is no adjacency matrix; give a square one", to_string(header.shape));
  const bool is_dense = header.layout == MatrixReader::Layout::array;
  Edges edges;
  edges.vertices = header.shape.rows;
  edges.directed = header.symmetry == MatrixReader::Symmetry::general;
  edges.direction = Edges::Direction::declared;
  edges.format =
      fmt::format("{}, an edge for each {}", header.kind, is_dense ? "non-zero" : "stored entry");
  if (is_dense) {
    read_non_zeros(reader, edges);
  } else {
    if (header.values != MatrixReader::Values::pattern) edges.ignored.insert("weights");
    reader.read_positions(edges.pairs);
  }
  return edges;
}

Edges read_adjacency_table(TextFile& file) {
  TableReader reader(file, Use::weights);
  const auto& [rows, columns] = std::tie(reader.row_labels(), reader.column_labels());
  Edges edges = read_adjacency(reader);
  if (!rows.empty() && !columns.empty() && rows != columns &&
      std::set(rows.begin(), rows.end()) == std::set(columns.begin(), columns.end())) {
    reader.fail("its rows and its columns have their labels in different orders; sort them alike");
  }
  if (const auto& labels = rows.empty() ? columns : rows; tell_apart(labels)) edges.names = labels;
  return edges;
}

Edges read_edge_index(Source& source) {
  if (source.contents().bytes.starts_with("\x93NUMPY")) {
    NpyReader array(std::move(source.contents()));
    return read_ends(array, true);
  }
  Reading reading = source.reading();
  reading.skip_lines = reading.skip_lines.value_or(0);  // Its first row may count from 0.
  TextFile file(std::move(source.contents()), reading);
  TableReader table(file);
  return read_ends(table, true);
}

Edges read_array_of_graph(Source& source) {
  NpyReader array(std::move(source.contents()), Use::weights);
  const auto [rows, cols] = array.header().shape;
  return std::min(rows, cols) == 2 && rows != cols ? read_ends(array, rows == 2)
                                                   : read_adjacency(array);
}

// A full matrix is a table like any other, and may list edges.
Edges read_octave_graph(Source& source) {
  const std::unique_ptr<MatrixReader> reader = read_octave(source);
  return reader->header().layout == MatrixReader::Layout::array ? read_rows(source.text())
                                                                : read_adjacency(*reader);
}

}  // namespace tandem::experiments
