// DOT, through Graphviz's own parser. Boost.Graph's rejects valid files with unnamed { } groups.
#include <tandem/experiments/formats/graphs/readers.hpp>
#include <tandem/experiments/formats/text.hpp>

#include <cgraph.h>
#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <unordered_map>

namespace tandem::experiments {
namespace {

/// Looks for what Graphviz's parser must be spared: a string or a comment without an end, from
/// which it does not recover; deep nesting; and groups whose product {a b} -> {c d} is too many
/// edges.
class DotSurvey {
 public:
  explicit DotSurvey(const TextFile& file) : file_(file), text_(file.text()) {
    while (at_ < text_.size()) step();
    if (groups_.size() > 1) fail("the file ends early, inside { }; get the whole file");
  }

  [[nodiscard]] double most_edges() const { return edges_; }

 private:
  struct Group {
    double names = 0;
    /// Of its last operand, and of the one before the edge operator that is waiting, if any.
    double last = 0;
    double left = 0;
  };

  [[noreturn]] void fail(std::string_view message) const {
    file_.fail_at(
        std::min<std::int64_t>(
            file_.lines(),
            1 + std::count(text_.begin(),
                           text_.begin() + static_cast<std::ptrdiff_t>(std::min(at_, text_.size())),
                           '\n')),
        message);
  }

  void operand(double names) {
    Group& group = groups_.back();
    group.names += names;
    group.last = in_list_ ? group.last + names : names;
    edges_ += group.left * names;
    in_list_ = false;
  }

  void pass_string() {
    const bool html = text_[at_] == '<';
    int depth = 1;
    for (std::size_t k = at_ + 1; k < text_.size(); ++k) {
      if (!html && text_[k] == '\\')
        ++k;
      else if (html && text_[k] == '<')
        ++depth;
      else if (text_[k] == (html ? '>' : '"') && --depth == 0) {
        at_ = k + 1;
        return;
      }
    }
    fail("a string is not closed; close it, or get the whole file");
  }

  void step() {
    constexpr std::string_view punctuation = " \t\r\n{}[];,=:\"</#-";
    const std::string_view rest = text_.substr(at_);
    if (rest.starts_with("//") || rest.starts_with('#')) {
      at_ = text_.find('\n', at_);
    } else if (rest.starts_with("/*")) {
      if (rest.find("*/", 2) == std::string_view::npos)
        fail("a comment is not closed; close it, or get the whole file");
      at_ += rest.find("*/", 2) + 2;
    } else if (rest.starts_with("->") || rest.starts_with("--")) {
      groups_.back().left = groups_.back().last;
      at_ += 2;
    } else if (rest.starts_with('"') || rest.starts_with('<')) {
      pass_string();
      operand(1);
    } else if (punctuation.find(rest.front()) == std::string_view::npos) {
      at_ = text_.find_first_of(punctuation, at_);
      operand(1);
    } else {
      mark(text_[at_++]);
    }
  }

  void mark(char c) {
    if (c == '{') groups_.emplace_back();
    if (std::ssize(groups_) > deepest_nesting)
      fail(fmt::format("groups are nested more than {} deep; flatten them", deepest_nesting));
    if (c == ',') in_list_ = true;
    if (c == ';' || c == '[') groups_.back().left = 0;
    if (c != '}' || groups_.size() == 1) return;
    const double names = groups_.back().names;
    groups_.pop_back();
    operand(names);
    groups_.back().left = 0;
  }

  const TextFile& file_;
  std::string_view text_;
  std::size_t at_ = 0;
  std::vector<Group> groups_{1};
  bool in_list_ = false;
  double edges_ = 0;
};

// The parser keeps its state in globals, and gives its messages to a function without context.
std::mutex graphviz_mutex;
std::string graphviz_messages;

using GraphvizGraph = std::unique_ptr<Agraph_t, int (*)(Agraph_t*)>;

/// "Error: syntax error in line 3 near '}'" gives that line and the rest.
[[noreturn]] void fail_as_graphviz_does(const TextFile& file) {
  const std::string_view all = graphviz_messages;
  const std::string_view message = all.substr(std::min(all.find("syntax error"), all.size()));
  const std::string_view first = message.substr(0, message.find('\n'));
  std::vector<std::string_view> words;
  split_words(first, words);
  const std::size_t near = first.find(" near ");
  file.fail_at(words.size() > 4 ? std::min(parse_integer(words[4]).value_or(0), file.lines()) : 0,
               fmt::format("this is not valid DOT{}; correct it, or give --input-format",
                           near == std::string_view::npos ? "" : first.substr(near, 60)));
}

Edges edges_of(Agraph_t* graph) {
  Edges edges;
  edges.format = "DOT";
  edges.directed = agisdirected(graph) != 0;
  edges.direction = Edges::Direction::declared;
  std::unordered_map<Agnode_t*, tcu::Index> numbers;
  for (Agnode_t* node = agfstnode(graph); node != nullptr; node = agnxtnode(graph, node)) {
    numbers[node] = edges.vertices++;
    edges.names.emplace_back(agnameof(node));
  }
  for (Agnode_t* node = agfstnode(graph); node != nullptr; node = agnxtnode(graph, node)) {
    for (Agedge_t* edge = agfstout(graph, node); edge != nullptr; edge = agnxtout(graph, edge))
      edges.pairs.emplace_back(numbers.at(node), numbers.at(aghead(edge)));
  }
  if (agnxtattr(graph, AGNODE, nullptr) != nullptr || agnxtattr(graph, AGEDGE, nullptr) != nullptr)
    edges.ignored.insert("attributes");
  return edges;
}

}  // namespace

Edges read_dot(TextFile& file, const MemoryLimit& limit) {
  constexpr double bytes_per_edge = 400;
  limit.require(bytes_per_edge * DotSurvey(file).most_edges(), file.path() + ": reading its edges",
                "try an edge list");

  const std::lock_guard lock(graphviz_mutex);
  graphviz_messages.clear();
  const agusererrf before = agseterrf([](char* message) {
    if (graphviz_messages.size() < 1 << 16) graphviz_messages += message;
    return 0;
  });
  std::string_view rest = file.text();
  Agiodisc_t input = AgIoDisc;
  input.afread = [](void* channel, char* buffer, int size) {
    auto& text = *static_cast<std::string_view*>(channel);
    const std::size_t copied = text.copy(buffer, static_cast<std::size_t>(size));
    text.remove_prefix(copied);
    return static_cast<int>(copied);
  };
  Agdisc_t discipline{&AgMemDisc, &AgIdDisc, &input};
  agsetfile(nullptr);
  const GraphvizGraph graph(agread(&rest, &discipline), agclose);
  // Reading to the end also leaves nothing in the parser for the next file.
  bool several = false;
  while (graph && GraphvizGraph(agread(&rest, &discipline), agclose)) several = true;
  agseterrf(before);

  if (!graph || graphviz_messages.find("Error") != std::string::npos) fail_as_graphviz_does(file);
  if (several) file.fail("it has more than one graph; save each in a file of its own");
  Edges edges = edges_of(graph.get());
  if (!graphviz_messages.empty())
    edges.warnings.push_back(graphviz_messages.substr(0, graphviz_messages.find('\n')));
  return edges;
}

}  // namespace tandem::experiments
