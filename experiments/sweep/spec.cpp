#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/formats/files/text_file.hpp>
#include <tandem/experiments/sweep/spec.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>

namespace tandem::experiments::detail {
namespace {

/// Keys of the command line that a spec cannot have, with what to do.
const std::map<std::string, std::string> misplaced_keys{
    {"format", "a sweep always writes JSON; 'tandem report' makes the tables"},
    {"explain", "a sweep's records have every bound and check; use 'tandem run' for the text"},
    {"output", "a sweep keeps costs and no answers; use 'tandem run' for one"},
    {"trace", "a sweep keeps costs and no traces; use 'tandem run' for one"},
    {"out", "give --out on the command line"},
    {"jobs", "give --jobs on the command line"},
    {"shard", "give --shard on the command line"}};

/// Where the string that starts at `at` ends, or where the line does if that comes first.
std::size_t after_string(std::string_view text, std::size_t at) {
  const char quote = text[at];
  const std::string mark(text.substr(at, 3) == std::string(3, quote) ? 3 : 1, quote);
  for (at += mark.size(); at < text.size() && (mark.size() == 3 || text[at] != '\n'); ++at) {
    if (text.substr(at).starts_with(mark))
      return mark.size() == 3 ? text.find_first_not_of(quote, at) : at + 1;
    if (quote == '"' && text[at] == '\\') ++at;
  }
  return at;
}

/// The parser takes stack for each part of a dotted key, and no key of a spec has parts.
void refuse_long_keys(const TextFile& file) {
  constexpr int most_parts = 16;
  const std::string_view text = file.text();
  int parts = 1;
  for (std::size_t at = 0; at < text.size();) {
    const char c = text[at];
    if (c == '.' && ++parts > most_parts) {
      file.fail_at(1 + std::ranges::count(text.substr(0, at), '\n'),
                   "this key has more than {} dotted parts; a spec has plain keys, as in size = 64",
                   most_parts);
    }
    if (c == '\n' || c == ',' || c == '=') parts = 1;
    at = c == '#' ? text.find('\n', at) : c == '"' || c == '\'' ? after_string(text, at) : at + 1;
  }
}

class SpecReader {
 public:
  SpecReader(const std::vector<Option>& options, Contents contents) : file_(std::move(contents)) {
    refuse_long_keys(file_);
    learn(options);
    learn(request_options());
  }

  [[nodiscard]] std::vector<Grid> grids() const {
    toml::table top = parsed();
    if (!top.contains("grid")) return {grid_of(top)};

    const toml::array* const tables = top["grid"].as_array();
    if (tables == nullptr || !tables->is_array_of_tables())
      fail(*top.get("grid"), "grid must be a list of tables; start each with a line [[grid]]");
    std::vector<Grid> grids;
    for (const toml::node& table : *tables) grids.push_back(grid_of(*table.as_table()));
    top.erase("grid");
    const Grid common = grid_of(top);
    for (Grid& grid : grids) {
      std::vector<Axis> inherited = common.axes;
      for (const Axis& own : grid.axes)
        std::erase_if(inherited, [&](const Axis& axis) { return axis.key == own.key; });
      grid.axes.insert(grid.axes.begin(), inherited.begin(), inherited.end());
    }
    return grids;
  }

 private:
  void learn(const std::vector<Option>& options) {
    for (const Option& option : options) is_flag_.emplace(option.name, option.value.empty());
  }

  [[noreturn]] void fail(const toml::node& node, const std::string& message) const {
    file_.fail_at(node.source().begin.line, message);
  }

  [[nodiscard]] toml::table parsed() const {
    try {
      return toml::parse(file_.text());
    } catch (const toml::parse_error& error) {
      file_.fail_at(
          error.source().begin.line,
          "{}; a spec is TOML, with lines like size = [64, 128] and algorithm = \"matmul\"",
          error.description());
    }
  }

  [[nodiscard]] Grid grid_of(const toml::table& table) const {
    std::vector<std::pair<std::string, const toml::node*>> entries;
    for (const auto& [key, node] : table) entries.emplace_back(key.str(), &node);
    std::sort(entries.begin(), entries.end(), [](const auto& x, const auto& y) {
      return x.second->source().begin < y.second->source().begin;
    });
    Grid grid{table.source().begin.line, {}};
    for (const auto& [written, node] : entries) {
      const std::string key = known_key(written, *node);
      for (const Axis& axis : grid.axes) {
        if (axis.key == key) fail(*node, fmt::format("{} is given twice; keep one", key));
      }
      grid.axes.push_back(axis_of(key, *node));
    }
    return grid;
  }

  [[nodiscard]] std::string known_key(const std::string& written, const toml::node& node) const {
    std::string key = written;
    if (is_flag_.contains(key)) return key;
    std::replace(key.begin(), key.end(), '_', '-');
    if (is_flag_.contains(key)) return key;
    if (misplaced_keys.contains(key))
      fail(node, fmt::format("a spec has no key {}; {}", in_quotes(key), misplaced_keys.at(key)));
    std::vector<std::string_view> keys;
    if (node.is_table() || node.is_array_of_tables()) {
      keys.emplace_back("[[grid]]");
    } else {
      for (const auto& known : is_flag_) keys.emplace_back(known.first);
    }
    // Alone, the model's ℓ is nearer to m than to its name.
    const std::string_view meant = key == "l" || key == "ℓ" ? "latency" : nearest(key, keys);
    fail(node, fmt::format("unknown key {}; did you mean '{}'?", in_quotes(written), meant));
  }

  [[nodiscard]] Axis axis_of(const std::string& key, const toml::node& node) const {
    Axis axis{key, node.source().begin.line, {}};
    if (const toml::array* const list = node.as_array()) {
      for (const toml::node& item : *list) axis.values.push_back(value_of(key, item));
    } else {
      axis.values.push_back(value_of(key, node));
    }
    if (axis.values.empty())
      fail(node, fmt::format("{} is an empty list; give it a value, or drop it", key));
    return axis;
  }

  [[nodiscard]] std::vector<std::string> value_of(const std::string& key,
                                                  const toml::node& node) const {
    if (is_flag_.at(key)) {
      if (!node.is_boolean())
        fail(node, fmt::format("{} is a flag; give it true or false, without quotes", key));
      return std::vector<std::string>(node.value_or(false) ? 1 : 0);
    }
    if (!node.is_array() || (key != "files" && key != "machines" && key != "via"))
      return {text_of(key, node)};
    std::vector<std::string> texts;
    for (const toml::node& item : *node.as_array()) texts.push_back(text_of(key, item));
    if (key == "machines" || (key == "via" && !texts.empty())) return {joined(texts, ",")};
    return texts;
  }

  [[nodiscard]] std::string text_of(const std::string& key, const toml::node& node) const {
    if (const auto* const whole = node.as_integer()) return std::to_string(whole->get());
    if (const auto* const real = node.as_floating_point()) {  // So that 1e6 can be a size.
      const double value = real->get();
      return value == std::floor(value) ? fmt::format("{:.0f}", value) : fmt::format("{}", value);
    }
    const auto* const text = node.as_string();
    if (text == nullptr || text->get().empty() || text->get().find('\0') != std::string::npos) {
      fail(node, fmt::format("{} cannot take this value; give it a number, a text in quotes, or "
                             "a list of those",
                             key));
    }
    return text->get();
  }

  TextFile file_;
  std::map<std::string, bool> is_flag_{{"algorithm", false}, {"files", false}};
};

}  // namespace

std::vector<Grid> read_spec(const std::vector<Option>& options, Contents contents) {
  return SpecReader(options, std::move(contents)).grids();
}

}  // namespace tandem::experiments::detail
