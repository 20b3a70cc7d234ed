#pragma once

#include <tandem/experiments/formats/files/row_splitter.hpp>
#include <tandem/experiments/formats/graphs/edges.hpp>

#include <functional>

namespace tandem::experiments {

/// What KONECT and SNAP say of a graph in the comments above its edges.
struct EdgeListComments {
  /// Reads from the start of the file up to its first row.
  explicit EdgeListComments(TextFile& file);

  /// Throws InputError if there are fewer rows than declared, and warns of isolated vertices.
  void check(const TextFile& file, tcu::Count rows, Edges& edges) const;

  bool directed = true;
  Edges::Direction direction = Edges::Direction::assumed;
  /// The two columns number two sets of vertices.
  bool bipartite = false;
  tcu::Count edges_declared = 0;
  tcu::Count vertices_declared = 0;
  std::int64_t counts_line = 0;
};

/// What the top of an edge list says about its rows.
struct EdgeListLayout {
  RowSplitter splitter{' '};
  /// Where the edges start.
  TextFile::Position start;
  /// The header if there is one, and else the first edge.
  std::vector<std::string> first_row;
  std::int64_t first_line = 0;
  bool ends_in_empty_cell = false;
  bool has_header = false;
  /// The columns of the two ends, and Gephi's that says whether an edge is directed.
  std::size_t from = 0;
  std::size_t to = 1;
  std::optional<std::size_t> type;
  /// The user or a header has said which they are.
  bool ends_are_sure = false;
  /// The line of a title or an unknown header that is skipped.
  std::int64_t title_line = 0;
  /// It is skipped only on the assumption that all vertices are numbers.
  bool assumes_numbers = false;
};

/// With `trust_numbers`, words above rows of numeric ids are taken for a title.
[[nodiscard]] EdgeListLayout find_layout(TextFile& file, bool trust_numbers);

/// For a file that does not say where the ends of its edges stand. Throws an InputError, with what
/// else the file may be, unless its rows show that the layout's two columns are the ends.
void require_evidence_of_edges(TextFile& file, const EdgeListLayout& layout);

/// The next line that holds fields, untrimmed, and without NetworkX's dictionary of attributes.
/// `on_comment` gets the comments before it.
[[nodiscard]] std::optional<std::string_view> next_edge_row(
    TextFile& file, const std::function<void(std::string_view)>& on_comment = {});

/// Throws the InputError for a line that may or may not be an edge.
[[noreturn]] void fail_in_doubt(const TextFile& file, std::int64_t line, std::string_view doubt);

}  // namespace tandem::experiments
