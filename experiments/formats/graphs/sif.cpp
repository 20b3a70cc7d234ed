// Cytoscape's simple interaction format. A line is a vertex alone, or a vertex, a relation and the
// vertices that it leads to.
#include <tandem/experiments/formats/files/row_splitter.hpp>
#include <tandem/experiments/formats/graphs/edge_lists/header.hpp>
#include <tandem/experiments/formats/graphs/edge_lists/vertex_names.hpp>
#include <tandem/experiments/formats/graphs/readers.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

namespace tandem::experiments {
namespace {

/// The fields of the next line that has any. Empty at the end.
Titles next_sif_row(TextFile& file, char separator) {
  while (const auto line = file.next_line()) {
    if (line->starts_with("# ")) continue;
    Titles fields = RowSplitter(separator).split(*line, file);
    std::erase(fields, "");
    if (!fields.empty()) return fields;
  }
  return {};
}

bool titles_a_relation(const std::string& word) {
  const std::string title = lowered(word);
  return titles_an_attribute(title) || title.ends_with("type") || title.starts_with("relation") ||
         title == "predicate";
}

/// SIF has no header, but tables that have one are saved under its name. Words such as node1 and
/// node2 may be titles or vertices, and the rows below tell which.
bool sif_has_header(TextFile& file, char separator) {
  const Titles first = next_sif_row(file, separator);
  const std::int64_t line = file.line_number();
  const std::optional<Ends> ends = named_ends(first);
  if (!ends || file.reading().skip_lines == 0) return false;
  if (ends->first == 1 || ends->second == 1) return true;
  const bool is_title = titles_a_relation(first[1]);
  const auto is_like_the_ends = [&](const std::string& name) {
    return name == first[ends->first] || name == first[ends->second] ||
           continues_pair(first[ends->first], first[ends->second], name);
  };
  bool is_alone = true;
  for (Titles row; !(row = next_sif_row(file, separator)).empty();) {
    is_alone = false;
    if (row == first) continue;
    if (row.size() > 1 && row[1] == first[1]) return false;
    if (!is_title && std::ranges::any_of(row, is_like_the_ends)) return false;
  }
  if (is_title || is_alone) return is_title;
  file.fail_at(line,
               "this row may be a header; give --input-format edge-list if it is, or --skip-lines "
               "0 if it is an edge");
}

/// Whether the `first` line stands apart from those under it, as a header or a comment does.
bool may_be_no_edge(const Titles& first, char separator, TextFile& file) {
  if (first.size() < 3 || file.reading().skip_lines) return false;
  const TextFile::Position here = file.position();
  bool is_alone = true;
  bool shares_relation = false;
  bool shares_vertex = false;
  for (Titles row; !shares_relation && !(row = next_sif_row(file, separator)).empty();
       is_alone = false) {
    shares_relation = row.size() > 1 && row[1] == first[1];
    shares_vertex = shares_vertex || std::ranges::find_first_of(row, first) != row.end();
  }
  file.move_to(here);
  return !shares_relation &&
         (titles_a_relation(first[1]) || first[0].starts_with('#') || !(is_alone || shares_vertex));
}

}  // namespace

Edges read_sif(TextFile& file) {
  // One tab anywhere makes blanks a part of the names.
  char separator = ' ';
  while (const auto line = file.next_line()) {
    if (!line->starts_with("# ") && file.untrimmed_line().find('\t') != std::string_view::npos)
      separator = '\t';
  }
  file.rewind();
  if (sif_has_header(file, separator)) return read_edge_list(file);
  file.rewind();
  Edges edges;
  edges.format = "SIF";
  edges.ignored.insert("relations");
  if (file.text().starts_with("# ") || file.text().find("\n# ") != std::string_view::npos)
    edges.ignored.insert("comments");
  std::unordered_map<std::string, tcu::Index> numbers;
  const auto number = [&](const std::string& name) {
    const auto [known, added] = numbers.try_emplace(name, edges.vertices);
    if (added) edges.names.emplace_back(name);
    edges.vertices = std::ssize(edges.names);
    return known->second;
  };
  for (Titles fields; !(fields = next_sif_row(file, separator)).empty();) {
    refuse_cut_tuple(fields, fields.size(), file);
    if (fields.size() == 2)
      file.fail(
          "a line of SIF is a vertex, a relation and its targets; correct it, or give "
          "--input-format edge-list");
    if (edges.vertices == 0 && may_be_no_edge(fields, separator, file)) {
      edges.warnings.push_back(fmt::format(
          "line {0} is read as an edge; if it is a header or a comment, give --skip-lines {0}{1}",
          file.line_number(),
          fields.size() > 3 && !fields[0].starts_with('#')
              ? " --input-format edge-list --columns 1,3"
              : ""));
    }
    const tcu::Index from = number(fields.front());
    for (std::size_t k = 2; k < fields.size(); ++k)
      edges.pairs.emplace_back(from, number(fields[k]));
  }
  if (edges.pairs.empty())
    file.fail_at(0, "no line has a relation; part the fields of SIF by blanks or tabs");
  return edges;
}

}  // namespace tandem::experiments
