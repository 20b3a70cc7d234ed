#include <tandem/experiments/formats/graphs/pairs_writer.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_writer.hpp>
#include <tandem/experiments/problems/graphs/compare_rows.hpp>
#include <tandem/experiments/problems/graphs/distances.hpp>
#include <tandem/experiments/problems/graphs/input_graph.hpp>

#include <boost/graph/breadth_first_search.hpp>

#include <algorithm>

namespace tandem::experiments {
namespace {

using tcu::Index;

/// The matrix, its square and one product.
constexpr double bytes_per_pair = 24;

std::vector<double> distances_from(const InputGraph& graph, std::size_t source) {
  std::vector<double> distances(num_vertices(graph.arcs));
  std::vector<boost::default_color_type> colours(distances.size());
  boost::queue<std::size_t> queue;
  boost::breadth_first_search(
      graph.arcs, source, queue,
      boost::make_bfs_visitor(boost::record_distances(distances.data(), boost::on_tree_edge())),
      colours.data());
  return distances;
}

Fields figures_of_distances(const Solved& solved) {
  const auto matrix = solved.answer<double>();
  tcu::Count components = 0;
  tcu::Count diameter = 0;
  tcu::Count sum = 0;
  for (Index row = 0; row < matrix.rows(); ++row) {
    const std::vector<double> words = solved.machine.inspect(matrix.row(row));
    // Each component has one vertex that reaches no earlier one.
    if (std::all_of(words.begin(), words.begin() + row, [](double word) { return word == 0; }))
      ++components;
    for (const double word : words) {
      if (!(word > 0 && word < static_cast<double>(words.size()))) continue;
      diameter = std::max(diameter, static_cast<tcu::Count>(word));
      sum += static_cast<tcu::Count>(word);
    }
  }
  return {{"components", components}, {"diameter", diameter}, {"distance_sum", sum}};
}

}  // namespace

ProblemInfo Distances::info() {
  return {.name = "distances",
          .summary = "the number of edges between each two vertices of an undirected graph",
          .files = "GRAPH",
          .generates = "a graph of N vertices",
          .verifier = "boost::breadth_first_search from every vertex",
          .options = InputGraph::options(InputGraph::Kind::undirected),
          .writes_csv = true};
}

Distances::Distances(const Request& request) {
  const auto graph =
      std::make_shared<const InputGraph>(request, InputGraph::Kind::undirected, bytes_per_pair);
  sizes_ = {graph->vertices};
  instance_ = graph->instance;
  // Self-loops are ignored, so the diagonal need not be read. The answer replaces the input, and
  // where every component is a clique, the diagonal is all that changes.
  instance_.input_words -= graph->vertices;
  instance_.output_words = graph->vertices;
  keep({.place =
            [graph](tcu::Machine& x) { return std::vector<AnyArray>{graph->placed_on<double>(x)}; },
        .check =
            [graph](const Solved& x) {
              return compare_rows<double>(
                  x, [&](std::size_t row) { return distances_from(*graph, row); });
            },
        .result = figures_of_distances,
        .write =
            [graph](auto& out, const Solved& x) {
              write_distances(out, x.machine, x.answer<double>(), graph->names);
            },
        .write_csv =
            [graph](auto& out, const Solved& x) {
              write_pairs(out, x.machine, x.operands[0], graph->names, "distance");
            },
        .exact = true});
}

}  // namespace tandem::experiments
