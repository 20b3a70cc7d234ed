#include <tandem/experiments/formats/files/held_input.hpp>
#include <tandem/experiments/formats/graphs/graph_file.hpp>
#include <tandem/experiments/problems/graphs/graph_generators.hpp>
#include <tandem/experiments/problems/graphs/input_graph.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

using tcu::Index;

/// Of the adjacency_list, with the names and with what a verifier keeps for each vertex.
constexpr double bytes_per_vertex = 200;
constexpr double kept_bytes_per_arc = 32;

void require_room(const MemoryLimit& limit, Index vertices, double arcs, double bytes_per_pair) {
  constexpr double bytes_per_arc = 80;  // In the list of edges and in the adjacency_list.
  const auto n = static_cast<double>(vertices);
  limit.require(n * n * bytes_per_pair + (bytes_per_pair > 0 ? 0 : n * bytes_per_vertex) +
                    std::min(arcs, n * n) * bytes_per_arc,
                fmt::format("a graph of {} vertices", with_commas(vertices)));
}

/// Without its edges if the request only counts.
Edges generated(const Request& request, InputGraph::Kind kind, double bytes_per_pair,
                InstanceInfo& instance) {
  const GraphGenerator generator(request);
  instance.fields = generator.fields();
  instance.follows_seed = generator.is_random();
  for (const std::string option : {"degree", "rewire"}) {
    const auto is_it = [&](const Field& field) { return field.name == option; };
    if (request.has(option) && std::none_of(instance.fields.begin(), instance.fields.end(), is_it))
      instance.notes.push_back(fmt::format("warning: --{} has no effect on this --graph", option));
  }
  Edges edges;
  edges.vertices = *request.size;
  edges.directed = kind == InputGraph::Kind::any && !request.has("undirected") &&
                   (generator.is_directed() || request.has("directed"));
  if (request.count_only) return edges;
  require_room(request.memory_limit, edges.vertices, 2 * generator.edges(), bytes_per_pair);
  return generator.generate(edges.directed);
}

/// With what messages call it.
std::pair<std::string, Edges> given_graph(const Request& request) {
  if (const auto* const held = detail::HeldInput::value_named<Edges>(request.files.at(0)))
    return {request.files[0], *held};
  Contents contents = load(request.files[0], request.memory_limit);
  const std::string path = contents.path;
  return {path, read_graph(std::move(contents), request.reading, request.memory_limit)};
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
        refuse("{}: it {}; {} needs an undirected graph, so give --undirected to ignore directions",
               request.files[0], cause, request.algorithm);
      }
      edges.warnings.push_back(fmt::format("a comment {}; directions are ignored", cause));
    }
  }
  edges.directed = false;
}

void simplify(Edges& edges) {
  if (edges.directed && edges.direction != Edges::Direction::assumed)
    edges.ignored.insert("directions");
  std::erase_if(edges.pairs, [](const auto& arc) { return arc.first == arc.second; });
}

/// How the file was read, in one line, and then its warnings.
void add_notes(const std::string& path, Edges& edges, tcu::Count distinct, tcu::Count listed,
               std::vector<std::string>& notes) {
  if (listed > distinct) {
    edges.ignored.insert(
        fmt::format("{} repeats or self-loops, in the count", with_commas(listed - distinct)));
  }
  notes.push_back(
      fmt::format("{}: {}; {}, {} vertices, {} edges{}{}", path, edges.format,
                  edges.directed ? "directed" : "undirected", with_commas(edges.vertices),
                  with_commas(distinct),
                  edges.ignored.empty() ? "" : "; ignored: ", fmt::join(edges.ignored, "; ")));
  for (const std::string& warning : edges.warnings)
    notes.push_back(fmt::format("{}: warning: {}", path, warning));
}

}  // namespace

std::vector<Option> InputGraph::options(Kind kind) {
  std::vector<Option> options = GraphGenerator::options();
  options.push_back({"undirected", "", "Each listed edge goes both ways, whatever the file says"});
  if (kind == Kind::any)
    options.push_back({"directed", "", "Each listed edge goes one way, whatever the file says"});
  return options;
}

InputGraph::InputGraph(const Request& request, Kind kind, double bytes_per_pair) {
  if (request.has("directed") && request.has("undirected")) {
    throw InputError("--directed and --undirected contradict each other; give one of them");
  }

  Edges listed;
  std::string path;
  if (request.size) {
    listed = generated(request, kind, bytes_per_pair, instance);
  } else {
    std::tie(path, listed) = given_graph(request);
    if (!request.count_only)
      require_room(request.memory_limit, listed.vertices,
                   2 * static_cast<double>(listed.pairs.size()), bytes_per_pair);
  }
  vertices = listed.vertices;
  const tcu::Count pairs_listed = std::ssize(listed.pairs);
  if (kind == Kind::undirected) drop_directions(listed, request);
  if (kind == Kind::simple) simplify(listed);
  listed.directed = kind == Kind::any &&
                    (request.has("directed") || (listed.directed && !request.has("undirected")));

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

  if (!request.size) add_notes(path, listed, edges, pairs_listed, instance.notes);
  instance.fields.push_back({"directed", listed.directed});
  instance.input_words = instance.output_words = tcu::exact_product(vertices, vertices);
  instance.host_bytes = bytes_per_vertex * static_cast<double>(vertices) +
                        kept_bytes_per_arc * static_cast<double>(listed.pairs.size());
  instance.result = {{"vertices", vertices}};
  if (!request.size || !request.count_only) instance.result.push_back({"edges", edges});
  instance.names = names = std::move(listed.names);
}

}  // namespace tandem::experiments
