#include <tandem/experiments/problems/graphs/graph_count.hpp>
#include <tandem/experiments/problems/graphs/input_graph.hpp>
#include <tandem/experiments/problems/lazy.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

GraphCount::Neighbours neighbours_in(const InputGraph::Digraph& graph) {
  GraphCount::Neighbours neighbours;
  for (std::size_t vertex = 0; vertex < num_vertices(graph); ++vertex) {
    const auto [first, last] = adjacent_vertices(vertex, graph);
    neighbours.emplace_back(first, last);
  }
  return neighbours;
}

/// Each as u < v < w.
tcu::Count triangles_in(const GraphCount::Neighbours& neighbours) {
  tcu::Count triangles = 0;
  std::vector<std::size_t> marked_by(neighbours.size(), neighbours.size());
  for (std::size_t u = 0; u < neighbours.size(); ++u) {
    for (const std::size_t v : neighbours[u]) marked_by[v] = u;
    for (const std::size_t v : neighbours[u]) {
      if (v < u) continue;
      triangles +=
          std::count_if(std::upper_bound(neighbours[v].begin(), neighbours[v].end(), v),
                        neighbours[v].end(), [&](std::size_t w) { return marked_by[w] == u; });
    }
  }
  return triangles;
}

}  // namespace

ProblemInfo GraphCount::info_of(std::string name, std::string summary, std::string verifier) {
  return {.name = std::move(name),
          .summary = std::move(summary),
          .files = "GRAPH",
          .generates = "a graph of N vertices",
          .verifier = std::move(verifier),
          .options = InputGraph::options(InputGraph::Kind::simple)};
}

GraphCount::GraphCount(const Request& request, std::string figure,
                       const std::function<tcu::Count(const Neighbours&)>& reference) {
  const auto graph = std::make_shared<const InputGraph>(
      request, InputGraph::Kind::simple, request.only_on_disk() ? 0 : sizeof(double));
  sizes_ = {graph->vertices};
  instance_ = graph->instance;
  // The entries above the diagonal say all.
  instance_.input_words = (instance_.input_words - graph->vertices) / 2;
  instance_.output_words = 1;
  const Lazy<tcu::Count> expected(
      [graph, reference] { return reference(neighbours_in(graph->arcs)); });
  const auto count = [](const Solved& x) { return x.words<tcu::Integer>().front(); };
  const auto place = [graph](tcu::Machine& machine) {
    return std::vector<AnyArray>{graph->placed_on<double>(machine),
                                 machine.allocate<tcu::Integer>({1, 1})};
  };
  const auto check = [=](const Solved& x) -> Assessment {
    if (count(x) == *expected) return {};
    return {fmt::format("the count is {} and should be {}", count(x), *expected)};
  };
  keep({place, check,
        [=, name = std::move(figure)](const Solved& x) {
          return Fields{{name, count(x)}};
        },
        [=](std::ostream& out, const Solved& x) { out << fmt::format("{}\n", count(x)); }});
}

ProblemInfo TriangleCount::info() {
  ProblemInfo info =
      info_of("triangle-count", "the number of triangles of a graph, whatever its directions",
              "a walk over the lists of neighbours");
  info.streams = true;
  return info;
}

TriangleCount::TriangleCount(const Request& request)
    : GraphCount(request, "triangles", triangles_in) {}

}  // namespace tandem::experiments
