#include <tandem/experiments/formats/graphs/declared_graph.hpp>
#include <tandem/experiments/formats/graphs/readers.hpp>
#include <tandem/experiments/formats/matrices/numerals.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>
#include <map>

namespace tandem::experiments {
namespace {

/// Pajek takes the start of a keyword for the whole.
std::string written_out(const std::string& name) {
  if (name == "arclist" || name == "edgelist") return name.substr(0, name.size() - 4) + "slist";
  for (const std::string_view whole : {"network", "vertices", "arcs", "edges", "arcslist",
                                       "edgeslist", "matrix", "partition", "vector"}) {
    if (name.size() >= 3 && whole.starts_with(name)) return std::string(whole);
  }
  return name;
}

class PajekReader {
 public:
  explicit PajekReader(TextFile& file) : file_(file) { edges_.format = "Pajek"; }

  Edges read() {
    while (const auto line = file_.next_line_without("%#")) {
      split_words(*line, words_);
      line->starts_with('*') ? start_section() : read_line(*line);
    }
    end_matrix();
    if (!has_vertices_)
      file_.fail("there is no line like '*Vertices 10'; add it, or give --input-format");
    if (!labels_.empty() && !has_edge_section_ && std::ssize(labels_) < edges_.vertices)
      fail_count(file_, "vertices", edges_.vertices, std::ssize(labels_));
    std::move(mixed_).finish(edges_, false);
    name_vertices();
    return std::move(edges_);
  }

 private:
  enum class Section { none, vertices, pairs, lists, matrix, other };

  void start_section() {
    end_matrix();
    const std::string name = written_out(lowered(words_[0].substr(1)));
    if (name == "network" || (name == "vertices" && section_ != Section::other)) {
      if (has_vertices_) file_.fail("a second network starts here; save each in a file of its own");
      section_ = Section::none;
      if (name == "vertices") read_vertex_count();
    } else if (is_listed(name, "arcs,edges,arcslist,edgeslist,matrix")) {
      if (!has_vertices_) file_.fail("edges come before '*Vertices'; put that line first");
      section_ = name == "matrix"         ? Section::matrix
                 : name.ends_with("list") ? Section::lists
                                          : Section::pairs;
      directed_ = name.starts_with("arcs") || (name == "matrix" && first_mode_ == 0);
      has_edge_section_ = true;
      matrix_row_ = 0;
    } else if (is_listed(name, "partition,vector,permutation,cluster,hierarchy")) {
      section_ = Section::other;  // It has a *Vertices of its own.
      edges_.ignored.insert("data of vertices");
    } else if (name != "vertices") {
      file_.fail(
          "the section {} is not known; use *Vertices, *Arcs, *Edges, *Arcslist, *Edgeslist or "
          "*Matrix",
          in_quotes(words_[0]));
    }
  }

  void read_vertex_count() {
    edges_.vertices = words_.size() > 1 ? parse_integer(words_[1]).value_or(-1) : -1;
    first_mode_ = words_.size() > 2 ? parse_integer(words_[2]).value_or(-1) : 0;
    if (edges_.vertices < 0 || first_mode_ < 0 || first_mode_ > edges_.vertices)
      file_.fail("the number of vertices is missing or malformed; write it like '*Vertices 10'");
    has_vertices_ = true;
    section_ = Section::vertices;
  }

  void read_line(std::string_view line) {
    if (section_ == Section::vertices) return read_vertex(line);
    if (section_ == Section::matrix) return read_matrix_row();
    if (section_ != Section::pairs && section_ != Section::lists)
      return;                                                    // A title, or other data.
    if (words_[0].ends_with(':')) words_.erase(words_.begin());  // The number of a relation.
    if (words_.size() < (section_ == Section::pairs ? 2U : 1U))
      file_.fail("this is not two vertices; write 'FROM TO'");
    if (section_ == Section::pairs && words_.size() > 2) {
      edges_.ignored.insert("weights");
      words_.resize(2);
    }
    const tcu::Index from = vertex_numbered(words_[0], edges_.vertices, file_);
    for (std::size_t k = 1; k < words_.size(); ++k)
      mixed_.add(from, vertex_numbered(words_[k], edges_.vertices, file_), directed_);
  }

  void read_vertex(std::string_view line) {
    const tcu::Index vertex = vertex_numbered(words_[0], edges_.vertices, file_);
    std::string_view label = words_.size() > 1 ? words_[1] : words_[0];
    if (label.starts_with('"')) {
      const std::string_view rest = line.substr(line.find('"') + 1);
      // NetworkX escapes no quote inside a label, so the label ends at one before a blank.
      const std::size_t close = std::min({rest.find("\" "), rest.find("\"\t"), rest.rfind('"')});
      if (close == std::string_view::npos)
        file_.fail("a quote is not closed; close it on this line");
      label = rest.substr(0, close);
    }
    if (!labels_.emplace(vertex, label).second)
      file_.fail("vertex {} is listed twice; if edges start here, put *Edges or *Arcs above them",
                 vertex + 1);
  }

  // In a two-mode network, the rows are the first mode and the columns the second.
  void read_matrix_row() {
    const tcu::Index cols = edges_.vertices - first_mode_;
    if (std::ssize(words_) != cols || matrix_row_ == matrix_rows()) {
      file_.fail(
          "the matrix must have {} rows of {} numbers; correct it, or the number of vertices",
          matrix_rows(), cols);
    }
    for (tcu::Index col = first_mode_; const std::string_view word : words_) {
      const auto value = Numerals::is_infinite(word) ? 1 : parse_real(word);
      if (!value) file_.fail("{} is not a finite number; correct it", in_quotes(word));
      if (*value != 0) mixed_.add(matrix_row_, col, directed_);
      ++col;
    }
    ++matrix_row_;
  }

  [[nodiscard]] tcu::Index matrix_rows() const {
    return first_mode_ > 0 ? first_mode_ : edges_.vertices;
  }

  void end_matrix() const {
    if (section_ == Section::matrix && matrix_row_ != matrix_rows())
      fail_count(file_, "rows", matrix_rows(), matrix_row_);
  }

  void name_vertices() {
    if (std::ssize(labels_) == edges_.vertices) {
      for (const auto& entry : labels_) edges_.names.emplace_back(entry.second);
    }
    if (labels_.empty() || (!edges_.names.empty() && tell_apart(edges_.names))) return;
    edges_.names.clear();
    edges_.ignored.insert("labels, which do not tell the vertices apart");
  }

  TextFile& file_;
  Edges edges_;
  MixedEdges mixed_;
  std::map<tcu::Index, std::string_view> labels_;
  std::vector<std::string_view> words_;
  Section section_ = Section::none;
  bool has_vertices_ = false;
  bool has_edge_section_ = false;
  bool directed_ = false;
  tcu::Index first_mode_ = 0;
  tcu::Index matrix_row_ = 0;
};

}  // namespace

Edges read_pajek(TextFile& file) { return PajekReader(file).read(); }

}  // namespace tandem::experiments
