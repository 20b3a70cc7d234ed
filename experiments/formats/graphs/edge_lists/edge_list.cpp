#include <tandem/experiments/formats/files/large_pages.hpp>
#include <tandem/experiments/formats/files/plain_lines.hpp>
#include <tandem/experiments/formats/graphs/edge_lists/header.hpp>
#include <tandem/experiments/formats/graphs/edge_lists/layout.hpp>
#include <tandem/experiments/formats/graphs/edge_lists/uneven_rows.hpp>
#include <tandem/experiments/formats/graphs/readers.hpp>
#include <tandem/experiments/formats/titled/titles.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

class EdgeListReader {
 public:
  EdgeListReader(TextFile& file, bool trust_numbers)
      : file_(file), comments_(file), layout_(find_layout(file, trust_numbers)) {}

  /// Nothing if a title was skipped on trust, and the vertices turn out not to be numbers.
  std::optional<Edges> read() {
    edges_.directed = comments_.directed;
    edges_.direction = comments_.direction;
    reserve_in_large_pages(edges_.pairs, std::min(static_cast<std::size_t>(file_.lines()),
                                                  file_.text().size() / 4 + 1));
    file_.move_to(layout_.start);
    while (const auto line =
               next_edge_row(file_, [this](std::string_view comment) { note_comment(comment); })) {
      read_row(*line);
      read_plain_rows();
    }
    if (edges_.pairs.empty()) file_.fail_at(0, "has no edges; give one 'from to' pair a line");
    const tcu::Count rows = std::ssize(edges_.pairs);
    if (layout_.assumes_numbers && !names_.all_numeric()) return std::nullopt;
    if (!file_.reading().skip_lines) refuse_doubtful_top();
    uneven_.check(file_, names_, edges_);
    apply_types();
    names_.finish(edges_);
    comments_.check(file_, rows, edges_);
    if (!is_told()) require_evidence_of_edges(file_, layout_);
    describe();
    return std::move(edges_);
  }

 private:
  /// Whether the user, a header or a collection's comment says that these columns are the ends.
  [[nodiscard]] bool is_told() const {
    return layout_.ends_are_sure || file_.reading().format == FileFormat::edge_list ||
           comments_.direction == Edges::Direction::declared;
  }

  // It may be meant as an edge, from a hashtag.
  void note_comment(std::string_view line) {
    if (edges_.pairs.empty() || trimmed(line.substr(1, 1)).empty() || !edges_.warnings.empty())
      return;
    edges_.warnings.push_back(
        fmt::format("line {}, {}, is skipped as a comment", file_.line_number(), in_quotes(line)));
  }

  void read_plain_rows() {
    if (layout_.from != 0 || layout_.to != 1 || layout_.type || comments_.bipartite) return;
    const char separator = layout_.splitter.separator();
    const std::size_t columns = layout_.first_row.size();
    PlainLines lines(file_);
    for (tcu::Index from = 0, to = 0;
         lines.whole(from) && lines.separator(separator) && lines.whole(to);) {
      for (std::size_t k = 2; k < columns; ++k) {
        if (!lines.separator(separator) || !lines.numeral()) return;
      }
      if (!lines.end_line()) return;
      edges_.pairs.emplace_back(from, to);
    }
  }

  void read_row(std::string_view line) {
    const TableCells row = layout_.splitter.split(line, file_);
    if (layout_.has_header && row == layout_.first_row) return;  // From files put end to end.
    check_fields(row, line);
    uneven_.add(row, line, file_);
    if (file_.line_number() != layout_.first_line) note_numbers(row);
    const auto vertex = [&](const char* side, std::size_t column) {
      return names_.number(comments_.bipartite ? fmt::format("{} {}", side, row[column])
                                               : row[column]);
    };
    const tcu::Index from = vertex("left", layout_.from);
    edges_.pairs.emplace_back(from, vertex("right", layout_.to));
    if (layout_.type) {
      const std::string type = *layout_.type < row.size() ? lowered(row[*layout_.type]) : "";
      if (type == "undirected" || type == "mutual") both_ways_.push_back(edges_.pairs.back());
      if (type == "directed") edges_.direction = Edges::Direction::declared;
    }
  }

  void check_fields(const TableCells& row, std::string_view line) const {
    const std::string_view separator = layout_.splitter.separator_name();
    const std::size_t used = std::max(layout_.from, layout_.to) + 1;
    refuse_cut_tuple(row, used, file_);
    if (row.size() < used || row[layout_.from].empty() || row[layout_.to].empty()) {
      file_.fail("{} is not two vertices with {} between them; correct the line, or {}",
                 in_quotes(line), separator,
                 edges_.pairs.empty() ? "give --skip-lines for a title" : "start it with #");
    }
    if (starts_with_failed_formula(row[layout_.from]) ||
        starts_with_failed_formula(row[layout_.to]))
      file_.fail(
          "a spreadsheet's error stands for a vertex; correct the formula, or remove the row");
    if (row[layout_.to] == "->" || row[layout_.to] == "--")
      file_.fail("this is an edge of DOT, outside a graph; put the edges inside digraph { }");
    // NetworkX writes the attributes after the ends, and quotes no name.
    if (layout_.splitter.separator() == ' ' && row.size() > 2 &&
        line.size() < file_.untrimmed_line().size() && !file_.reading().columns)
      file_.fail(
          "more than two words stand before the attributes, so a name has a blank in it; write the "
          "list with delimiter='\\t'");
  }

  void note_numbers(const TableCells& row) {
    numeric_below_.resize(layout_.first_row.size(), true);
    for (std::size_t k = 0; k < std::min(row.size(), numeric_below_.size()); ++k)
      numeric_below_[k] = numeric_below_[k] && parse_real(row[k]).has_value();
  }

  void refuse_doubtful_top() {
    const TableCells& first = layout_.first_row;
    if (layout_.assumes_numbers) return refuse_doubtful_title();
    if (layout_.has_header) {
      if (names_.has(first[layout_.from]) || names_.has(first[layout_.to]))
        fail_in_doubt(file_, layout_.first_line,
                      "this row looks like a header, but its words are vertices below");
      if (header_may_be_an_edge())
        fail_in_doubt(file_, layout_.first_line,
                      "this row looks like a header, but the vertices below are named like it");
    } else if (std::all_of(first.begin(), first.end(), parse_real)) {
      refuse_sizes();
      const auto has_zero = [](const auto& pair) { return pair.first == 0 || pair.second == 0; };
      if (first == TableCells{"0", "1"} && layout_.splitter.separator() == ',' &&
          edges_.pairs.size() > 3 && std::ranges::count_if(edges_.pairs, has_zero) == 1)
        edges_.warnings.emplace_back(
            "the row 0,1 is read as an edge; if it is pandas' header, give --skip-lines 1");
    } else if (titles_an_attribute(first[layout_.from]) && titles_an_attribute(first[layout_.to]) &&
               !is_told() && edges_.pairs.size() > 1 && is_apart_from_the_rest()) {
      fail_header(layout_.first_line);
    } else if (!is_apart_from_the_rest()) {
      return;
    } else if (std::none_of(first.begin(), first.end(), parse_real) &&
               std::count(numeric_below_.begin(), numeric_below_.end(), true) > 0) {
      if (file_.reading().columns) return drop_header();
      fail_in_doubt(file_, layout_.first_line,
                    "this row has words where the others have numbers, and may be a title or a "
                    "header whose --columns you can name");
    } else if (first.size() > 2 && edges_.pairs.size() > 3 && !parse_real(first[2]) &&
               !first[2].starts_with('{') &&
               file_.text().find(first[2]) == file_.text().rfind(first[2]) &&
               (file_.reading().columns || !is_told())) {
      file_.reading().columns ? drop_header() : fail_header(layout_.first_line);
    } else if (edges_.pairs.size() > 3) {
      edges_.warnings.push_back(
          fmt::format("line {} is read as an edge, though its vertices are in no other; if it is a "
                      "header, give --skip-lines {}",
                      layout_.first_line, layout_.first_line));
    }
  }

  /// As "node1 node2" over "node3 node4" may be, unless another of its words is plainly a title.
  [[nodiscard]] bool header_may_be_an_edge() const {
    const TableCells& first = layout_.first_row;
    for (std::size_t k = 0; k < first.size(); ++k) {
      if (titles_an_attribute(first[k]) || (numeric_below_[k] && !parse_real(first[k])))
        return false;
    }
    return (!file_.reading().columns || parse_integer(split_list(*file_.reading().columns)[0])) &&
           std::ranges::any_of(names_.words(), [&](const std::string& name) {
             return continues_pair(first[layout_.from], first[layout_.to], name);
           });
  }

  [[noreturn]] void fail_header(std::int64_t line) const {
    file_.fail_at(line,
                  "this header does not say which columns are the ends of an edge; name them with "
                  "--columns, or give --skip-lines {} if it is a title",
                  line);
  }

  void drop_header() {
    edges_.pairs.erase(edges_.pairs.begin());
    layout_.has_header = true;
  }

  // An unknown header may put the ends in other columns, and a row such as "root 1" may be an edge.
  void refuse_doubtful_title() {
    file_.rewind();
    while (const auto line = next_edge_row(file_)) {
      if (file_.line_number() > layout_.title_line) return;
      if (std::count(line->begin(), line->end(), '"') % 2 != 0) continue;
      const TableCells row = layout_.splitter.split(*line, file_);
      const auto numbers = std::count_if(row.begin(), row.end(), parse_real);
      const bool fits = row.size() == layout_.first_row.size() ||
                        (row.size() > layout_.first_row.size() && layout_.ends_in_empty_cell &&
                         layout_.splitter.separator() != ' ');
      if (fits && numbers == 0 && !is_told() &&
          (row.size() > 2 || std::ranges::any_of(row, titles_an_attribute)))
        fail_header(file_.line_number());
      if (numbers > 1 || (fits && numbers > 0) || (numbers > 0 && row.size() == 1) ||
          starts_with_failed_formula(*line))
        fail_in_doubt(file_, file_.line_number(),
                      "this row is unlike the numbers below, and may be a title or a header");
    }
  }

  /// "VERTICES EDGES" above the edges, or "ROWS COLUMNS ENTRIES", would pass for an edge.
  void refuse_sizes() const {
    const TableCells& first = layout_.first_row;
    const auto [size, second] = edges_.pairs.front();
    const tcu::Count below = std::ssize(edges_.pairs) - 1;
    const bool counts_last = parse_integer(first.back()) == below;
    if (first.size() > 3 || (!counts_last && size != below)) return;
    tcu::Index largest = 0;
    for (auto pair = edges_.pairs.begin() + 1; pair != edges_.pairs.end(); ++pair)
      largest = std::max({largest, pair->first, pair->second});
    const tcu::Index vertices = !counts_last        ? second - 1
                                : first.size() == 3 ? std::max(size, second)
                                                    : size;
    if (below > (counts_last ? 0 : 3) && vertices > 2 && vertices >= largest &&
        (first.size() == 2 || size == second || below > 3))
      fail_in_doubt(
          file_, layout_.first_line,
          "this row holds the numbers of vertices and edges below it, and may be a header");
  }

  [[nodiscard]] bool is_apart_from_the_rest() const {
    const auto [from, to] = edges_.pairs.front();
    return std::none_of(
        edges_.pairs.begin() + 1, edges_.pairs.end(), [from = from, to = to](const auto& pair) {
          return pair.first == from || pair.first == to || pair.second == from || pair.second == to;
        });
  }

  void apply_types() {
    if (both_ways_.size() == edges_.pairs.size()) {
      edges_.directed = false;
    } else {
      for (const auto& [from, to] : both_ways_) edges_.pairs.emplace_back(to, from);
    }
  }

  void describe() {
    edges_.format =
        fmt::format("{}edge list split at {}, {} header", comments_.bipartite ? "bipartite " : "",
                    layout_.splitter.separator_name(), layout_.has_header ? "with a" : "no");
    if (layout_.from != 0 || layout_.to != 1)
      edges_.format += fmt::format(", ends in columns {} and {}", layout_.from + 1, layout_.to + 1);
    if (layout_.first_row.size() > 2) edges_.ignored.insert("other columns");
    if (layout_.title_line > 0)
      edges_.ignored.insert(fmt::format("the words down to line {}", layout_.title_line));
  }

  TextFile& file_;
  EdgeListComments comments_;
  EdgeListLayout layout_;
  UnevenRows uneven_{layout_};
  Edges edges_;
  VertexNames names_;
  std::vector<Edges::Pair> both_ways_;
  /// For each column, whether it holds only numbers below the first row.
  std::vector<bool> numeric_below_;
};

}  // namespace

Edges read_edge_list(TextFile& file) {
  if (auto edges = EdgeListReader(file, true).read()) return std::move(*edges);
  return EdgeListReader(file, false).read().value();
}

}  // namespace tandem::experiments
