#include <tandem/experiments/formats/graphs/edge_lists/layout.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <tuple>
#include <utility>

namespace tandem::experiments {

EdgeListComments::EdgeListComments(TextFile& file) {
  file.rewind();
  bool after_konect_kind = false;
  std::ignore = next_edge_row(file, [&](std::string_view line) {
    const std::string comment = lowered(line.substr(1));
    std::vector<std::string_view> words;
    split_words(comment, words);
    words.resize(std::max<std::size_t>(words.size(), 4));
    const auto count = [&](std::size_t k) { return parse_integer(words[k]).value_or(0); };

    if (std::exchange(after_konect_kind, false) && count(0) > 0) {
      std::tie(edges_declared, counts_line) = std::pair(count(0), file.line_number());
      vertices_declared = bipartite ? 0 : count(1);
    } else if (words[0] == "nodes:" && words[2] == "edges:") {
      std::tie(vertices_declared, edges_declared, counts_line) =
          std::tuple(count(1), count(3), file.line_number());
    } else if (line.starts_with('%') &&
               (words[0] == "sym" || words[0] == "asym" || words[0] == "bip")) {
      after_konect_kind = true;
      directed = words[0] == "asym";
      bipartite = words[0] == "bip";
      direction = Edges::Direction::declared;
    } else if (words[1].starts_with("graph") &&
               (words[0] == "directed" || words[0] == "undirected")) {
      directed = words[0] == "directed";
      direction = Edges::Direction::remarked;
    }
  });
}

void EdgeListComments::check(const TextFile& file, tcu::Count rows, Edges& edges) const {
  if (rows < edges_declared) {
    file.fail(
        "the file ends early: line {} declares {} edges, and {} are found; get the whole file, or "
        "give --skip-lines {} if it is meant to be a part",
        counts_line, edges_declared, rows, counts_line);
  }
  if (edges.vertices < vertices_declared) {
    edges.warnings.push_back(
        fmt::format("line {} declares {} vertices, and only the {} with an edge are read",
                    counts_line, vertices_declared, edges.vertices));
  }
}

}  // namespace tandem::experiments
