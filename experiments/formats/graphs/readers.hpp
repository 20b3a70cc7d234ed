// A reader for each format of graphs. docs/reference/inputs.md has their rules. Whatever is broken,
// or could be a misreading, throws an InputError with its line.
#pragma once

#include <tandem/experiments/formats/files/source.hpp>
#include <tandem/experiments/formats/graphs/edges.hpp>
#include <tandem/experiments/formats/matrices/matrix_reader.hpp>
#include <tandem/experiments/text/errors.hpp>

namespace tandem::experiments {

/// Deeper brackets or elements are refused.
inline constexpr int deepest_nesting = 200;

/// Rows of fields with nothing to say what they are: an adjacency matrix, METIS or an edge list.
[[nodiscard]] Edges read_rows(TextFile& file);
[[nodiscard]] Edges read_edge_list(TextFile& file);
[[nodiscard]] Edges read_dimacs(TextFile& file);
[[nodiscard]] Edges read_metis(TextFile& file);
[[nodiscard]] Edges read_pajek(TextFile& file);
[[nodiscard]] Edges read_gml(TextFile& file);
/// GraphML or GEXF.
[[nodiscard]] Edges read_xml_graph(TextFile& file);
[[nodiscard]] Edges read_dot(TextFile& file);
[[nodiscard]] Edges read_ucinet(TextFile& file);
[[nodiscard]] Edges read_sif(TextFile& file);
/// graph6, sparse6 or digraph6.
[[nodiscard]] Edges read_graph6(TextFile& file);

/// A square matrix. Where every entry is stored, an edge is one that is not zero.
[[nodiscard]] Edges read_adjacency(MatrixReader& reader);
/// The same, with its labels.
[[nodiscard]] Edges read_adjacency_table(TextFile& file);
/// Two rows of vertices, as PyTorch Geometric has them, in a table or in .npy.
[[nodiscard]] Edges read_edge_index(Source& source);
/// A .npy file with an adjacency matrix, or with two rows or two columns of vertices.
[[nodiscard]] Edges read_array_of_graph(Source& source);
[[nodiscard]] Edges read_octave_graph(Source& source);

/// What `read` gives from the start of the file, or nothing if the file is not of that kind.
template <class Read>
auto try_reading(TextFile& file, const Read& read) {
  std::optional<decltype(read(file))> result;
  file.rewind();
  try {
    result = read(file);
  } catch (const InputError&) {
  }
  file.rewind();
  return result;
}

}  // namespace tandem::experiments
