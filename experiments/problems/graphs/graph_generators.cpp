#include <tandem/algorithms/blocks/hash.hpp>
#include <tandem/experiments/problems/graphs/graph_generators.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/erdos_renyi_generator.hpp>
#include <boost/graph/rmat_graph_generator.hpp>
#include <boost/graph/small_world_generator.hpp>
#include <boost/random/linear_congruential.hpp>

#include <bit>
#include <cmath>

namespace tandem::experiments {
namespace {

// Boost's generators and distributions, unlike the standard's, give the same with every compiler.
// This one is small, which matters since small_world_iterator copies it for each edge.
using Random = boost::rand48;
using Arcs = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS>;
using Pairs = std::vector<std::pair<tcu::Index, tcu::Index>>;

const std::vector<std::string_view> family_names{"erdos-renyi", "rmat", "small-world", "grid",
                                                 "path"};

Pairs complete(std::size_t n) {
  Pairs pairs;
  for (std::size_t from = 0; from < n; ++from) {
    for (std::size_t to = 0; to < n; ++to) {
      if (from != to) pairs.emplace_back(from, to);
    }
  }
  return pairs;
}

Pairs erdos_renyi(Random& random, std::size_t n, double degree, bool directed) {
  const double probability = n < 2 ? 0 : degree / static_cast<double>(n - 1);
  if (1 - probability == 1) return {};
  using Iterator = boost::sorted_erdos_renyi_iterator<Random, Arcs>;
  Pairs pairs =
      probability >= 1 ? complete(n) : Pairs(Iterator(random, n, probability), Iterator());
  // One draw for each pair.
  if (!directed) std::erase_if(pairs, [](const auto& pair) { return pair.first > pair.second; });
  return pairs;
}

/// With the Graph 500's probabilities. Boost needs a power of two, so edges beyond n are drawn
/// again.
Pairs rmat(Random& random, std::size_t n, double edges) {
  Pairs pairs;
  if (n < 2) return pairs;
  boost::rmat_iterator<Random, Arcs> edge(random, std::bit_ceil(n), INT_MAX, 0.57, 0.19, 0.19,
                                          0.05);
  for (; static_cast<double>(pairs.size()) + 0.5 < edges; ++edge) {
    if (const auto [from, to] = *edge; from < n && to < n && from != to)
      pairs.emplace_back(from, to);
  }
  return pairs;
}

Pairs small_world(Random& random, std::size_t n, double degree, double rewiring) {
  if (degree + 1 >= static_cast<double>(n)) return complete(n);  // No edge could be moved.
  using Iterator = boost::small_world_iterator<Random, Arcs>;
  return {Iterator(random, n, static_cast<std::size_t>(degree), rewiring), Iterator()};
}

/// Row by row, so only the last row may be short.
Pairs grid(std::size_t n, std::size_t width) {
  Pairs pairs;
  for (std::size_t from = 0; from + 1 < n; ++from) {
    if ((from + 1) % width != 0) pairs.emplace_back(from, from + 1);
    if (from + width < n) pairs.emplace_back(from, from + width);
  }
  return pairs;
}

}  // namespace

std::vector<Option> GraphGenerator::options() {
  std::vector<Option> options{
      {"graph", "FAMILY",
       "What to generate: erdos-renyi (the default), rmat, small-world, grid or path"},
      {"degree", "D", "Expected out-degree of a random graph (default 4)"},
      {"rewire", "P", "Share of a small world's edges that lead anywhere (default 0.1)"}};
  for (Option& option : options) option.for_generated = true;
  return options;
}

GraphGenerator::GraphGenerator(const Request& request)
    : family_(static_cast<Family>(request.choice("graph", family_names).value_or(0))),
      vertices_(request.size.value()),
      degree_(request.real("degree", 0).value_or(4)),
      rewiring_(request.real("rewire", 0).value_or(0.1)),
      seed_(request.seed) {
  if (rewiring_ > 1)
    throw InputError("--rewire is a share of the edges; give a number from 0 to 1");
  if (family_ == Family::small_world && (degree_ < 2 || std::fmod(degree_, 2) != 0))
    throw InputError(
        "--degree of a small world counts the neighbours on both sides; give an even number from "
        "2");
}

double GraphGenerator::edges() const {
  const auto n = static_cast<double>(vertices_);
  return n * (is_random() ? std::min(degree_, n) : 2);
}

Fields GraphGenerator::fields() const {
  Fields fields{{"graph", std::string(family_names.at(static_cast<std::size_t>(family_)))}};
  if (is_random()) fields.push_back({"degree", degree_});
  if (family_ == Family::small_world) fields.push_back({"rewire", rewiring_});
  return fields;
}

Edges GraphGenerator::generate(bool directed) const {
  Random random(static_cast<std::uint32_t>(algorithms::hash(static_cast<std::uint64_t>(seed_))));
  const auto n = static_cast<std::size_t>(vertices_);
  Edges graph;
  graph.vertices = vertices_;
  graph.directed = directed;
  switch (family_) {
    case Family::erdos_renyi:
      graph.pairs = erdos_renyi(random, n, degree_, directed);
      break;
    case Family::rmat:
      graph.pairs = rmat(random, n, directed ? edges() : edges() / 2);
      break;
    case Family::small_world:
      graph.pairs = small_world(random, n, degree_, rewiring_);
      break;
    case Family::grid:
      graph.pairs = grid(n, static_cast<std::size_t>(std::ceil(std::sqrt(vertices_))));
      break;
    case Family::path:
      graph.pairs = grid(n, n);
      break;
  }
  return graph;
}

}  // namespace tandem::experiments
