#include <tandem/experiments/formats/graphs/pairs_writer.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_writer.hpp>
#include <tandem/experiments/problems/graphs/compare_rows.hpp>
#include <tandem/experiments/problems/graphs/input_graph.hpp>
#include <tandem/experiments/problems/graphs/reachability.hpp>
#include <tandem/experiments/problems/lazy.hpp>

#include <boost/graph/transitive_closure.hpp>

#include <utility>

namespace tandem::experiments {
namespace {

/// A float on the machine, and at worst two indices inside boost::transitive_closure.
constexpr double closure_bytes_per_pair = 20;

/// The graph that boost::transitive_closure fills in, at one bit a pair. An adjacency_list would
/// take some fifty bytes, and so be ten times as large as the matrix that it checks.
struct PairSet {
  using vertex_descriptor = std::size_t;
  using edge_descriptor = std::size_t;
  using directed_category = boost::directed_tag;
  using edge_parallel_category = boost::disallow_parallel_edge_tag;
  using traversal_category = void;

  explicit PairSet(const InputGraph::Digraph& graph)
      : side(num_vertices(graph)), pairs(side * side) {
    boost::transitive_closure(graph, *this);
  }

  friend std::size_t add_vertex(PairSet& set) { return set.added++; }
  friend std::pair<std::size_t, bool> add_edge(std::size_t from, std::size_t to, PairSet& set) {
    set.pairs[from * set.side + to] = true;
    return {from * set.side + to, true};
  }
  // Boost's concept checks name these, and its algorithm never calls them.
  friend void remove_vertex(std::size_t, PairSet&) {}
  friend void clear_vertex(std::size_t, PairSet&) {}
  friend void remove_edge(std::size_t, PairSet&) {}
  friend void remove_edge(std::size_t, std::size_t, PairSet&) {}

  [[nodiscard]] std::vector<float> row(std::size_t from) const {
    const auto first = pairs.begin() + static_cast<std::ptrdiff_t>(from * side);
    return {first, first + static_cast<std::ptrdiff_t>(side)};
  }

  std::size_t side;
  std::size_t added = 0;
  std::vector<bool> pairs;
};

}  // namespace

ProblemInfo Reachability::info() {
  return {.name = "reachability",
          .summary = "the pairs of vertices that a path joins",
          .files = "GRAPH",
          .generates = "a graph of N vertices",
          .verifier = "boost::transitive_closure",
          .options = InputGraph::options(InputGraph::Kind::any),
          .writes_csv = true};
}

Reachability::Reachability(const Request& request) {
  const auto graph =
      std::make_shared<const InputGraph>(request, InputGraph::Kind::any, closure_bytes_per_pair);
  sizes_ = {graph->vertices};
  instance_ = graph->instance;
  const Lazy<PairSet> closure([graph] { return PairSet(graph->arcs); });
  keep({.place =
            [graph](tcu::Machine& x) { return std::vector<AnyArray>{graph->placed_on<float>(x)}; },
        .check =
            [closure](const Solved& x) {
              return compare_rows<float>(x, [&](std::size_t row) { return closure->row(row); });
            },
        .result =
            [](const Solved& x) {
              return Fields{{"reachable_pairs", count_nonzeros(x.machine, x.answer<float>())}};
            },
        .write =
            [graph](auto& out, const Solved& x) {
              write_pattern(out, x.machine, x.answer<float>(), graph->names);
            },
        .write_csv =
            [graph](auto& out, const Solved& x) {
              write_pairs(out, x.machine, x.operands[0], graph->names);
            },
        .exact = true});
}

}  // namespace tandem::experiments
