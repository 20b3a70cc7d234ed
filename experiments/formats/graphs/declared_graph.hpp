// For the formats that declare their vertices, or how many there are.
#pragma once

#include <tandem/experiments/formats/files/text_file.hpp>
#include <tandem/experiments/formats/graphs/edges.hpp>

#include <unordered_map>

namespace tandem::experiments {

/// Adds edges that may each have a direction of their own. If any has, the graph is directed, and
/// each of the others becomes an arc both ways.
class MixedEdges {
 public:
  void add(tcu::Index from, tcu::Index to, bool directed) {
    (directed ? arcs_ : edges_).emplace_back(from, to);
  }
  /// A graph without edges is as `otherwise` says.
  void finish(Edges& edges, bool otherwise) &&;

 private:
  std::vector<Edges::Pair> arcs_;
  std::vector<Edges::Pair> edges_;
};

/// A graph whose file declares each vertex with an id, before or after the edges that use it.
class DeclaredGraph {
 public:
  explicit DeclaredGraph(const TextFile& file) : file_(file) {}

  /// Gives the vertex's number. Vertices keep the order of their declarations.
  tcu::Index declare(const std::string& id, std::int64_t line);
  void label(tcu::Index vertex, std::string label) {
    labels_.at(static_cast<std::size_t>(vertex)) = std::move(label);
  }
  void add_edge(const std::string& from, const std::string& to, std::optional<bool> directed,
                std::int64_t line);

  /// `directed` is for the edges that do not say. Vertices are named by their labels if those tell
  /// them apart and the ids are only numbers, as in 7 or n7.
  void finish(Edges& edges, bool directed) const;

 private:
  struct Mention {
    std::int64_t line;
    std::optional<tcu::Index> vertex;
  };
  struct Edge {
    const Mention* from;
    const Mention* to;
    std::optional<bool> directed;
  };

  const TextFile& file_;
  std::unordered_map<std::string, Mention> mentions_;
  std::vector<std::string> ids_;
  std::vector<std::string> labels_;
  std::vector<Edge> edges_;
};

/// Whether these can name vertices: none is empty, and no two are equal.
[[nodiscard]] bool tell_apart(const std::vector<std::string>& labels);

/// The least edge whose reverse is not among these.
[[nodiscard]] std::optional<Edges::Pair> one_way_edge(std::vector<Edges::Pair> pairs);

/// The vertex, from 0, that a format counts from 1 as `word`.
[[nodiscard]] tcu::Index vertex_numbered(std::string_view word, tcu::Index vertices,
                                         const TextFile& file);

/// Throws the InputError for a count that the file does not keep to.
[[noreturn]] void fail_count(const TextFile& file, std::string_view what, tcu::Count declared,
                             tcu::Count found);

}  // namespace tandem::experiments
