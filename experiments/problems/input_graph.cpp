#include <tandem/experiments/errors.hpp>
#include <tandem/experiments/formats/graph_file.hpp>
#include <tandem/experiments/formats/text.hpp>
#include <tandem/experiments/problems/input_graph.hpp>
#include <tandem/experiments/problems/random_entries.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

using tcu::Index;

constexpr double default_degree = 4;

/// Erdős–Rényi: each edge is there with probability degree/(N − 1).
Edges random_edges(Index vertices, double degree, bool directed, std::int64_t seed) {
  const RandomEntries random(seed, 1);
  Edges edges;
  edges.vertices = vertices;
  for (Index from = 0; from < vertices; ++from) {
    for (Index to = directed ? 0 : from; to < vertices; ++to) {
      if (from != to && random.fraction(from, to) * static_cast<double>(vertices - 1) < degree) {
        edges.pairs.emplace_back(from, to);
      }
    }
  }
  return edges;
}

void require_room(const MemoryLimit& limit, Index vertices, double arcs, double bytes_per_pair) {
  constexpr double bytes_per_arc = 80;  // In the list of edges and in the adjacency_list.
  const auto n = static_cast<double>(vertices);
  limit.require(n * n * bytes_per_pair + std::min(arcs, n * n) * bytes_per_arc,
                fmt::format("a graph of {} vertices", with_commas(vertices)));
}

/// Leaves each arc once, with both arcs of an undirected edge.
void keep_distinct_arcs(Edges& edges) {
  auto& pairs = edges.pairs;
  for (std::size_t k = 0, listed = pairs.size(); k < listed && !edges.directed; ++k) {
    const auto [from, to] = pairs[k];
    pairs.emplace_back(to, from);
  }
  std::sort(pairs.begin(), pairs.end());
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
}

/// For a problem on undirected graphs.
void drop_directions(Edges& edges, const Request& request) {
  const bool asked = request.has("undirected") || request.size || !edges.directed;
  if (!asked && edges.direction != Edges::Direction::assumed) {
    keep_distinct_arcs(edges);
    const auto one_way = std::find_if(edges.pairs.begin(), edges.pairs.end(), [&](const auto& arc) {
      return !std::binary_search(edges.pairs.begin(), edges.pairs.end(),
                                 std::pair(arc.second, arc.first));
    });
    if (one_way != edges.pairs.end()) {
      const auto name = [&](Index v) {
        return edges.names.empty() ? std::to_string(v + 1)
                                   : in_quotes(edges.names[static_cast<std::size_t>(v)]);
      };
      const std::string cause =
          fmt::format("says that it is directed, and has an edge from {} to {} but none back",
                      name(one_way->first), name(one_way->second));
      if (edges.direction == Edges::Direction::declared) {
        throw InputError(fmt::format(
            "{}: it {}; {} needs an undirected graph, so give --undirected to ignore directions",
            request.files[0], cause, request.algorithm));
      }
      edges.warnings.push_back(fmt::format("a comment {}; directions are ignored", cause));
    }
  }
  edges.directed = false;
}

void add_notes(const std::string& path, const Edges& edges, tcu::Count distinct,
               std::vector<std::string>& notes) {
  notes.push_back(fmt::format("{}: {}; {}, {} vertices, {} edges", path, edges.format,
                              edges.directed ? "directed" : "undirected",
                              with_commas(edges.vertices), with_commas(distinct)));
  for (const std::string& warning : edges.warnings)
    notes.push_back(fmt::format("{}: warning: {}", path, warning));
}

}  // namespace

std::vector<Option> InputGraph::options(Kind kind) {
  std::vector<Option> options{
      {.name = "degree",
       .value = "D",
       .help = "Expected out-degree of the generated graph (default 4)",
       .for_generated = true},
      {"undirected", "", "Each listed edge goes both ways, whatever the file says"}};
  if (kind == Kind::any)
    options.push_back({"directed", "", "Each listed edge goes one way, whatever the file says"});
  return options;
}

InputGraph::InputGraph(const Request& request, Kind kind, double bytes_per_pair) {
  if (request.has("directed") && request.has("undirected")) {
    throw InputError("--directed and --undirected contradict each other; give one of them");
  }

  const double degree = request.real("degree", 0).value_or(default_degree);
  Edges listed;
  if (!request.size) listed = read_graph_file(request.files.at(0));
  vertices = request.size.value_or(listed.vertices);
  if (!request.count_only) {
    require_room(request.memory_limit, vertices,
                 request.size ? static_cast<double>(vertices) * degree
                              : 2 * static_cast<double>(listed.pairs.size()),
                 bytes_per_pair);
    if (request.size)
      listed = random_edges(vertices, degree, kind == Kind::any && !request.has("undirected"),
                            request.seed);
  }
  if (kind == Kind::undirected) drop_directions(listed, request);
  listed.directed = request.has("directed") || (listed.directed && !request.has("undirected"));

  keep_distinct_arcs(listed);
  if (!request.count_only) {
    for (Index vertex = 0; vertex < vertices; ++vertex) add_vertex(arcs);
    for (const auto& [from, to] : listed.pairs)
      add_edge(static_cast<std::size_t>(from), static_cast<std::size_t>(to), arcs);
  }
  const tcu::Count edges =
      std::count_if(listed.pairs.begin(), listed.pairs.end(), [&](const auto& arc) {
        return listed.directed ? arc.first != arc.second : arc.first < arc.second;
      });

  if (request.size) {
    instance.fields.push_back({"degree", degree});
  } else {
    add_notes(request.files[0], listed, edges, instance.notes);
  }
  instance.fields.push_back({"directed", listed.directed});
  instance.input_words = instance.output_words = tcu::exact_product(vertices, vertices);
  instance.result = {{"vertices", vertices}};
  if (!request.size || !request.count_only) instance.result.push_back({"edges", edges});
  names = std::move(listed.names);
}

}  // namespace tandem::experiments
