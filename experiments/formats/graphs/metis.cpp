#include <tandem/algorithms/blocks/hash.hpp>
#include <tandem/experiments/formats/graphs/declared_graph.hpp>
#include <tandem/experiments/formats/graphs/readers.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

/// Line i lists the neighbours of vertex i, so a blank line is a vertex too.
class MetisReader {
 public:
  explicit MetisReader(TextFile& file) : file_(file) {}

  Edges read() {
    read_header();
    // Blank lines cannot be vertices if there are just enough of the others.
    const TextFile::Position start = file_.position();
    tcu::Count filled = 0;
    while (file_.next_line_without("%")) ++filled;
    file_.move_to(start);
    while (const auto line = file_.next_line_or_blank()) {
      const bool complete = std::ssize(lines_) == edges_.vertices;
      if (line->starts_with('%') || (line->empty() && (complete || filled == edges_.vertices)))
        continue;
      if (complete) {
        file_.fail(
            "there are more lines than the {} vertices declared; correct the header, or remove "
            "blank lines that are no vertices",
            edges_.vertices);
      }
      read_vertex(*line);
    }
    check_counts();
    return std::move(edges_);
  }

 private:
  void read_header() {
    split_words(file_.next_line_without("%").value_or(""), words_);
    const auto is_count = [](std::string_view word) {
      return parse_integer(word).value_or(-1) >= 0;
    };
    std::string flags(words_.size() > 2 ? words_[2] : "");
    if (words_.size() < 2 || words_.size() > 4 ||
        !std::all_of(words_.begin(), words_.end(), is_count) || flags.size() > 3 ||
        flags.find_first_not_of("01") != std::string::npos) {
      file_.fail(
          "a METIS file starts with 'VERTICES EDGES [FLAGS [WEIGHTS]]'; correct it, or give "
          "--input-format");
    }
    flags.insert(flags.begin(), 3 - flags.size(), '0');
    edges_.vertices = *parse_integer(words_[0]);
    declared_ = *parse_integer(words_[1]);
    const auto weights = static_cast<std::size_t>(
        std::max<std::int64_t>(words_.size() > 3 ? *parse_integer(words_[3]) : 1, 1));
    before_neighbours_ = (flags[0] == '1' ? 1 : 0) + (flags[1] == '1' ? weights : 0);
    per_neighbour_ = flags[2] == '1' ? 2 : 1;
    edges_.format = "METIS";
    edges_.directed = false;
    edges_.direction = Edges::Direction::declared;
    if (flags != "000") edges_.ignored.insert("weights");
  }

  void read_vertex(std::string_view line) {
    split_words(line, words_);
    if (words_.size() < before_neighbours_ ||
        (words_.size() - before_neighbours_) % per_neighbour_ != 0)
      file_.fail("a weight is missing from this line; add it, or correct the flags in the header");
    for (std::size_t k = 0; k < words_.size(); ++k) {
      if (k >= before_neighbours_ && (k - before_neighbours_) % per_neighbour_ == 0) {
        edges_.pairs.emplace_back(std::ssize(lines_),
                                  vertex_numbered(words_[k], edges_.vertices, file_));
      } else if (!parse_real(words_[k])) {
        file_.fail("the weight {} is not a finite number; correct it", in_quotes(words_[k]));
      }
    }
    lines_.push_back(file_.line_number());
  }

  void check_counts() {
    // Each edge is listed from both ends. Sums of hashes show that without sorting.
    std::uint64_t balance = 0;
    tcu::Count loops = 0;
    for (const auto& [from, to] : edges_.pairs) {
      const auto mix = [](tcu::Index x, tcu::Index y) {
        return algorithms::hash(algorithms::hash(static_cast<std::uint64_t>(x)) +
                                static_cast<std::uint64_t>(y));
      };
      balance += mix(from, to) - mix(to, from);
      loops += from == to ? 1 : 0;
    }
    const tcu::Count listed = std::ssize(edges_.pairs);
    const bool all_edges = (listed + loops) / 2 == declared_ || listed / 2 == declared_;
    if (const tcu::Count missing = edges_.vertices - std::ssize(lines_); missing > 0) {
      // Editors drop blank lines at the end.
      if (balance != 0 || !all_edges || before_neighbours_ > 0)
        fail_count(file_, "vertices", edges_.vertices, std::ssize(lines_));
      edges_.warnings.push_back(
          fmt::format("the last {} vertices have no line, and are read as isolated", missing));
    }
    if (balance != 0) fail_at_one_way_edge();
    if (!all_edges) fail_count(file_, "edges", declared_, (listed + loops) / 2);
    std::erase_if(edges_.pairs, [](const auto& pair) { return pair.first > pair.second; });
  }

  void fail_at_one_way_edge() {
    if (const auto edge = one_way_edge(std::move(edges_.pairs))) {
      const auto [from, to] = *edge;
      file_.fail_at(lines_.at(static_cast<std::size_t>(from)),
                    "vertex {0} lists {1}, but {1} does not list {0}; list each edge from both "
                    "ends, with a blank line for each isolated vertex and no other",
                    from + 1, to + 1);
    }
    file_.fail_at(
        0, "an edge is listed more often from one end than from the other; list it once from each");
  }

  TextFile& file_;
  Edges edges_;
  tcu::Count declared_ = 0;
  std::size_t before_neighbours_ = 0;
  std::size_t per_neighbour_ = 1;
  std::vector<std::string_view> words_;
  /// Of each vertex.
  std::vector<std::int64_t> lines_;
};

}  // namespace

Edges read_metis(TextFile& file) { return MetisReader(file).read(); }

}  // namespace tandem::experiments
