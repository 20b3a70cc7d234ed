#include <tandem/experiments/formats/graphs/pairs_writer.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_writer.hpp>
#include <tandem/experiments/problems/graphs/compare_rows.hpp>
#include <tandem/experiments/problems/graphs/input_graph.hpp>
#include <tandem/experiments/problems/graphs/reachability.hpp>
#include <tandem/experiments/problems/lazy.hpp>

#include <boost/graph/breadth_first_search.hpp>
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

/// The same row from one search, which takes no more memory than the graph.
std::vector<float> reached_from(const InputGraph::Digraph& graph, std::size_t source) {
  struct MarksEnds : boost::default_bfs_visitor {
    void examine_edge(InputGraph::Digraph::edge_descriptor arc,
                      const InputGraph::Digraph& in) const {
      row[target(arc, in)] = 1;
    }
    float* row;
  };
  std::vector<float> row(num_vertices(graph));
  std::vector<boost::default_color_type> colours(row.size());
  boost::queue<std::size_t> queue;
  boost::breadth_first_search(graph, source, queue, MarksEnds{{}, row.data()}, colours.data());
  return row;
}

}  // namespace

ProblemInfo Reachability::info() {
  return {.name = "reachability",
          .summary = "the pairs of vertices that a path joins",
          .files = "GRAPH",
          .generates = "a graph of N vertices",
          .verifier = "boost::transitive_closure",
          .options = InputGraph::options(InputGraph::Kind::any),
          .streams = true,
          .writes_csv = true,
          .writes_npy = true};
}

Reachability::Reachability(const Request& request) {
  const bool searches = request.only_on_disk();
  const auto graph = std::make_shared<const InputGraph>(request, InputGraph::Kind::any,
                                                        searches ? 0 : closure_bytes_per_pair);
  sizes_ = {graph->vertices};
  instance_ = graph->instance;
  if (searches) instance_.verifier = "boost::breadth_first_search from every vertex";
  const Lazy<PairSet> closure([graph] { return PairSet(graph->arcs); });
  keep({.place =
            [graph](tcu::Machine& x) { return std::vector<AnyArray>{graph->placed_on<float>(x)}; },
        .check =
            [=](const Solved& x) {
              return compare_rows<float>(x, [&](std::size_t row) {
                return searches ? reached_from(graph->arcs, row) : closure->row(row);
              });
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
