#include <tandem/experiments/formats/graphs/declared_graph.hpp>
#include <tandem/experiments/formats/graphs/readers.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments {

Edges read_dimacs(TextFile& file) {
  std::vector<std::string_view> words;
  const auto next_line = [&] {
    const auto line = file.next_line_without("cC#%");
    if (line) split_words(*line, words);
    return line.has_value();
  };
  if (!next_line() || words.size() < 4 || lowered(words[0]) != "p" ||
      parse_integer(words[2]).value_or(-1) < 0 || parse_integer(words[3]).value_or(-1) < 0) {
    file.fail(
        "a DIMACS file starts with a line like 'p edge VERTICES EDGES'; add it, or give "
        "--input-format");
  }
  Edges edges;
  const std::string problem = lowered(words[1]);
  edges.format = fmt::format("DIMACS ({})", in_quotes(problem));
  edges.vertices = *parse_integer(words[2]);
  const tcu::Count declared = *parse_integer(words[3]);

  MixedEdges mixed;
  tcu::Count found = 0;
  while (next_line()) {
    const std::string kind = lowered(words[0]);
    if (kind == "n" || kind == "v" || kind == "d" || kind == "x") {
      edges.ignored.insert("data of vertices");
      continue;
    }
    const std::size_t first = kind == "e" || kind == "a" ? 1 : 0;  // PACE's edges have no letter.
    if (words.size() < first + 2 || (first == 0 && (words.size() > 2 || !parse_integer(kind))))
      file.fail(
          "this is no edge; write 'e FROM TO' or 'a FROM TO WEIGHT', or start the line with c");
    if (words.size() > first + 2) edges.ignored.insert("weights");
    const tcu::Index from = vertex_numbered(words[first], edges.vertices, file);
    mixed.add(from, vertex_numbered(words[first + 1], edges.vertices, file), kind == "a");
    ++found;
  }
  std::move(mixed).finish(edges, problem == "sp");
  // Some files count an edge once, and list it both ways.
  const bool doubled =
      found - declared == declared && !edges.directed && !one_way_edge(edges.pairs);
  if (found != declared && !doubled) fail_count(file, "edges", declared, found);
  return edges;
}

}  // namespace tandem::experiments
