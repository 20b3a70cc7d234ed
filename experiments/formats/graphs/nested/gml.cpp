#include <tandem/experiments/formats/graphs/declared_graph.hpp>
#include <tandem/experiments/formats/graphs/readers.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <functional>
#include <map>

namespace tandem::experiments {
namespace {

/// What an entity such as #233 or amp stands for, if it is known.
std::optional<std::string> entity_named(std::string_view name) {
  static const std::map<std::string_view, const char*> named{
      {"amp", "&"}, {"quot", "\""}, {"lt", "<"}, {"gt", ">"}, {"apos", "'"}};
  if (named.contains(name)) return named.at(name);
  if (!name.starts_with('#')) return std::nullopt;
  const bool hexadecimal = name.starts_with("#x");
  unsigned code = 0;
  const char* const end = name.data() + name.size();
  const auto [stop, error] =
      std::from_chars(name.data() + (hexadecimal ? 2 : 1), end, code, hexadecimal ? 16 : 10);
  if (error != std::errc{} || stop != end || code == 0 || code > 0x10FFFF) return std::nullopt;
  return utf8_of(code);
}

std::string without_entities(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::size_t end =
        text.starts_with('&') ? text.substr(0, 12).find(';') : std::string_view::npos;
    const auto meaning =
        end == std::string_view::npos ? std::nullopt : entity_named(text.substr(1, end - 1));
    plain += meaning ? std::string_view(*meaning) : text.substr(0, 1);
    text.remove_prefix(meaning ? end + 1 : 1);
  }
  return plain;
}

/// A GML file is a list of keys with values, and a value in brackets is such a list again.
class GmlReader {
 public:
  explicit GmlReader(const TextFile& file) : file_(file), rest_(file.text()), graph_(file) {
    edges_.format = "GML";
  }

  Edges read() {
    bool found = false;
    read_list(0, [&](const std::string& key, std::string_view value) {
      if (key != "graph" || value != "[") return skip(value, 1);
      if (std::exchange(found, true))
        fail("a second graph starts here; save each in a file of its own");
      read_graph();
    });
    if (!found) fail("there is no 'graph [ ... ]'; add it, or give --input-format");
    graph_.finish(edges_, directed_);
    return std::move(edges_);
  }

 private:
  using Visit = std::function<void(const std::string& key, std::string_view value)>;

  [[noreturn]] void fail(std::string_view message) const {
    file_.fail_at(std::min(line_, file_.lines()), message);
  }

  std::string_view take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    line_ += std::count(taken.begin(), taken.end(), '\n');
    rest_.remove_prefix(taken.size());
    return taken;
  }

  /// A bracket, a word, or a string with its quotes. Empty at the end.
  std::string_view token() {
    constexpr std::string_view space = " \t\r\n";
    for (take(rest_.find_first_not_of(space)); rest_.starts_with('#');
         take(rest_.find_first_not_of(space)))
      take(rest_.find('\n'));
    if (!rest_.starts_with('"'))
      return take(std::max<std::size_t>(rest_.find_first_of(" \t\r\n[]\""), 1));
    const std::size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos)
      fail("a quote is not closed; close it, or get the whole file");
    return take(close + 1);
  }

  void read_list(int depth, const Visit& visit) {
    if (depth > deepest_nesting)
      fail(fmt::format("brackets are nested more than {} deep; flatten them", deepest_nesting));
    for (std::string_view key = token(); key != (depth > 0 ? "]" : ""); key = token()) {
      if (!key.empty() && (key.find_first_of("[]\"") == 0 || parse_real(key)))
        fail(fmt::format(
            "a key is expected, and not {}; see whether a value, a quote or a bracket is missing",
            in_quotes(key)));
      const std::string_view value = token();
      if (value.empty())
        fail("the file ends early, inside a list or before a value; get the whole file");
      if (value == "]")
        fail(fmt::format("{} has no value; give it one, or remove it", in_quotes(key)));
      visit(lowered(key), value);
    }
  }

  /// Passes a value that lies at this depth.
  void skip(std::string_view value, int depth) {
    if (value == "[")
      read_list(depth, [&](const std::string&, std::string_view inner) { skip(inner, depth + 1); });
  }

  [[nodiscard]] bool flag(std::string_view value) const {
    if (value != "0" && value != "1")
      fail(fmt::format("directed cannot be {}; give 0 or 1", in_quotes(value)));
    return value == "1";
  }

  void read_graph() {
    read_list(1, [&](const std::string& key, std::string_view value) {
      if (key == "directed") {
        directed_ = flag(value);
      } else if ((key == "node" || key == "edge") && value == "[") {
        read_element(key == "node");
      } else {
        skip(value, 2);
      }
    });
  }

  void read_element(bool is_node) {
    const std::int64_t line = line_;
    std::map<std::string, std::string> fields;
    read_list(2, [&](const std::string& key, std::string_view value) {
      const bool used = is_node ? key == "id" || key == "label" || key == "name"
                                : key == "source" || key == "target" || key == "directed";
      if (!used || value == "[") {
        edges_.ignored.insert("attributes");
        return skip(value, 3);
      }
      const auto number = parse_integer(value);
      const std::string text =
          number ? std::to_string(*number)
                 : without_entities(value.starts_with('"') ? value.substr(1, value.size() - 2)
                                                           : value);
      if (!fields.emplace(key, text).second)
        fail(fmt::format("{} is given twice; see whether a bracket is missing", key));
    });
    if (is_node ? !fields.contains("id") : !fields.contains("source") || !fields.contains("target"))
      file_.fail_at(line, is_node ? "this node has no id; give it one"
                                  : "this edge lacks a source or a target; give it both");
    if (is_node)
      return graph_.label(graph_.declare(fields["id"], line),
                          fields[fields.contains("label") ? "label" : "name"]);
    graph_.add_edge(
        fields["source"], fields["target"],
        fields.contains("directed") ? std::optional(flag(fields["directed"])) : std::nullopt, line);
  }

  const TextFile& file_;
  std::string_view rest_;
  std::int64_t line_ = 1;
  Edges edges_;
  DeclaredGraph graph_;
  bool directed_ = false;
};

}  // namespace

Edges read_gml(TextFile& file) { return GmlReader(file).read(); }

}  // namespace tandem::experiments
