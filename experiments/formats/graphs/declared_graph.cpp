#include <tandem/experiments/formats/graphs/declared_graph.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>
#include <unordered_set>

namespace tandem::experiments {

void MixedEdges::finish(Edges& edges, bool otherwise) && {
  edges.directed = !arcs_.empty() || (edges_.empty() && otherwise);
  edges.direction = Edges::Direction::declared;
  edges.pairs.swap(edges.directed ? arcs_ : edges_);
  if (edges_.empty()) return;
  edges.format += ", with undirected edges as two arcs";
  for (const auto& [from, to] : edges_)
    edges.pairs.insert(edges.pairs.end(), {{from, to}, {to, from}});
}

bool tell_apart(const std::vector<std::string>& labels) {
  const std::unordered_set<std::string_view> distinct(labels.begin(), labels.end());
  return distinct.size() == labels.size() && !distinct.contains("");
}

std::optional<Edges::Pair> one_way_edge(std::vector<Edges::Pair> pairs) {
  std::ranges::sort(pairs);
  for (const auto& [from, to] : pairs) {
    if (!std::ranges::binary_search(pairs, std::pair(to, from))) return std::pair(from, to);
  }
  return std::nullopt;
}

tcu::Index vertex_numbered(std::string_view word, tcu::Index vertices, const TextFile& file) {
  const tcu::Index number = parse_integer(word).value_or(0);
  if (number >= 1 && number <= vertices) return number - 1;
  file.fail("vertex {} is not one of 1 to {}; correct it, or the number of vertices",
            in_quotes(word), vertices);
}

void fail_count(const TextFile& file, std::string_view what, tcu::Count declared,
                tcu::Count found) {
  file.fail("{}{} {} are declared and {} found; {}correct the header",
            found < declared ? "the file ends early: " : "", declared, what, found,
            found < declared ? "get the whole file, or " : "");
}

tcu::Index DeclaredGraph::declare(const std::string& id, std::int64_t line) {
  Mention& mention = mentions_[id];
  if (mention.vertex) {
    file_.fail_at(line, "vertex {} was declared on line {} already; give each its own id",
                  in_quotes(id), mention.line);
  }
  mention = {line, std::ssize(ids_)};
  ids_.push_back(id);
  labels_.emplace_back();
  return *mention.vertex;
}

void DeclaredGraph::add_edge(const std::string& from, const std::string& to,
                             std::optional<bool> directed, std::int64_t line) {
  const auto mention = [&](const std::string& id) {
    return &mentions_.try_emplace(id, Mention{line, {}}).first->second;
  };
  edges_.push_back({mention(from), mention(to), directed});
}

void DeclaredGraph::finish(Edges& edges, bool directed) const {
  MixedEdges mixed;
  for (const Edge& edge : edges_) {
    if (!edge.from->vertex || !edge.to->vertex) {
      const Mention* const unknown = edge.from->vertex ? edge.to : edge.from;
      const auto named = std::find_if(mentions_.begin(), mentions_.end(),
                                      [&](const auto& entry) { return &entry.second == unknown; });
      file_.fail_at(
          unknown->line,
          "an edge has the vertex {}, which is not declared; correct it, or add that node",
          in_quotes(named->first));
    }
    mixed.add(*edge.from->vertex, *edge.to->vertex, edge.directed.value_or(directed));
  }
  std::move(mixed).finish(edges, directed);
  edges.vertices = std::ssize(ids_);
  const bool numbered = std::all_of(ids_.begin(), ids_.end(), [](std::string_view id) {
    return parse_integer(id.substr(id.starts_with('n') ? 1 : 0)).has_value();
  });
  edges.names = numbered && tell_apart(labels_) ? labels_ : ids_;
}

}  // namespace tandem::experiments
