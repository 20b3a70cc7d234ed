#include <tandem/experiments/formats/files/large_pages.hpp>
#include <tandem/experiments/formats/graphs/edge_lists/vertex_names.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <utility>

namespace tandem::experiments {
namespace {

bool by_value(const std::string& x, const std::string& y) {
  return x.size() != y.size() ? x.size() < y.size() : x < y;
}

/// For ids that are values, if a table of them is not much larger than the edges. Else it does
/// nothing.
bool order_small_numbers(Edges& edges) {
  const std::size_t most = 32 * edges.pairs.size() + 1024;
  std::vector<std::uint8_t> table(1);
  std::uint8_t* offsets = table.data();  // At first it only marks the ids in use.
  for (std::size_t size = 1; const auto& pair : edges.pairs) {
    const auto [from, to] = pair;
    if (const auto bits = static_cast<std::size_t>(from | to); bits >= size) {
      if (bits > most) return false;
      table.resize(size = std::bit_ceil(bits + 1));
      offsets = table.data();
    }
    offsets[from] = offsets[to] = 1;
  }
  reserve_in_large_pages(edges.names,
                         static_cast<std::size_t>(std::count(table.begin(), table.end(), 1)));

  // A rank is its block's first plus one byte, so that the table of a million ids stays in the
  // cache.
  constexpr tcu::Index block = 256;
  std::vector<tcu::Index> firsts;
  for (tcu::Index id = 0; id < std::ssize(table); ++id) {
    if (id % block == 0) firsts.push_back(std::ssize(edges.names));
    if (std::exchange(offsets[id],
                      static_cast<std::uint8_t>(std::ssize(edges.names) - firsts.back())) != 0)
      edges.names.push_back(fmt::format_int(id).str());
  }
  const auto rank = [offsets, first = firsts.data()](tcu::Index id) {
    return first[static_cast<std::size_t>(id) / block] + offsets[id];
  };
  for (auto& pair : edges.pairs) pair = {rank(pair.first), rank(pair.second)};
  return true;
}

/// Gives whether any vertex was a value, and not one of the `words`.
bool order_by_appearance(const std::vector<std::string>& words, Edges& edges) {
  std::unordered_map<tcu::Index, tcu::Index> vertices;
  for (auto& pair : edges.pairs) {
    for (tcu::Index* const end : {&pair.first, &pair.second}) {
      const auto [known, added] = vertices.try_emplace(*end, std::ssize(edges.names));
      if (added)
        edges.names.push_back(*end < 0 ? words[static_cast<std::size_t>(~*end)]
                                       : std::to_string(*end));
      *end = known->second;
    }
  }
  return edges.names.size() > words.size();
}

void warn_of_lookalikes(Edges& edges) {
  std::unordered_map<std::string, const std::string*> spellings;
  for (const std::string& name : edges.names) {
    std::string plain = lowered(name);
    std::erase_if(plain, [](char c) { return c == '.' || c == ',' || c == ' '; });
    // These do not show: a soft hyphen, and the marks of direction and of joining.
    for (const std::string_view mark :
         {"\xC2\xAD", "\xE2\x80\x8E", "\xE2\x80\x8F", "\xE2\x81\xA0"}) {
      for (std::size_t at = 0; (at = plain.find(mark, at)) != std::string::npos;)
        plain.erase(at, mark.size());
    }
    const auto [known, added] = spellings.try_emplace(plain, &name);
    if (added) continue;
    edges.warnings.push_back(fmt::format("{} and {} look alike, and are read as two vertices",
                                         in_quotes(*known->second), in_quotes(name)));
    return;
  }
}

void order_by_value(Edges& edges) {
  std::vector<std::string> ids = std::move(edges.names);
  for (std::string& id : ids) id = numeric_id(id).value();
  auto& sorted = edges.names = ids;
  std::ranges::sort(sorted, by_value);
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
  std::vector<tcu::Index> ranks;
  ranks.reserve(ids.size());
  for (const std::string& id : ids) {
    ranks.push_back(std::lower_bound(sorted.begin(), sorted.end(), id, by_value) - sorted.begin());
  }
  for (auto& [from, to] : edges.pairs) {
    from = ranks[static_cast<std::size_t>(from)];
    to = ranks[static_cast<std::size_t>(to)];
  }
}

}  // namespace

std::optional<std::string> numeric_id(std::string_view name) {
  const std::string_view mantissa = name.substr(0, name.find_first_of("eE"));
  const std::size_t point = std::min(mantissa.find('.'), mantissa.size());
  std::int64_t exponent = 0;
  if (mantissa.size() < name.size()) {
    const std::string_view power = name.substr(mantissa.size() + 1);
    // Without a point or a sign, 12e3 is more likely a hash than a number.
    if (point == mantissa.size() && !power.starts_with('+')) return std::nullopt;
    exponent = parse_integer(power).value_or(-1);
  }
  std::string digits = std::string(mantissa).erase(point, 1);
  if (point == 0 || exponent < 0 || digits.find_first_not_of("0123456789") != std::string::npos) {
    return std::nullopt;
  }
  const std::size_t length = point + static_cast<std::size_t>(exponent);
  // R writes 100000 as 1e+05. A spreadsheet starts to round at twelve digits.
  if (length < 12 && length > digits.size()) digits.resize(length, '0');
  if (length > digits.size() || digits.find_first_not_of('0', length) != std::string::npos) {
    return std::nullopt;
  }
  digits.resize(length);
  return digits.erase(0, std::min(digits.find_first_not_of('0'), length - 1));
}

void refuse_cut_tuple(const std::vector<std::string>& row, std::size_t used, const TextFile& file) {
  const auto left_open = [](std::string_view field) {
    int depth = 0;
    for (const char c : field)
      depth += static_cast<int>(c == '(' || c == '[' || c == '{') -
               static_cast<int>(c == ')' || c == ']' || c == '}');
    return depth;
  };
  const auto closes = [&](const std::string& field) { return left_open(field) < 0; };
  for (auto field = row.begin(); field != row.end() && used > 0; ++field, --used) {
    if (left_open(*field) <= 0 || std::none_of(field + 1, row.end(), closes) ||
        file.untrimmed_line().find('"' + *field + '"') != std::string_view::npos)
      continue;
    file.fail(
        "{} is a piece of a tuple, or of other text or markup in brackets; if the brackets hold a "
        "vertex, put it in double quotes or part the fields by tabs (NetworkX's delimiter='\\t'), "
        "and if they hold an edge, remove them",
        in_quotes(*field));
  }
}

tcu::Index VertexNames::number(const std::string& name) {
  if (const auto value = parse_integer(name);
      value && *value >= 0 && name == std::to_string(*value))
    return *value;
  const auto [known, added] = numbers_.try_emplace(name, ~std::ssize(names_));
  if (added) names_.push_back(name);
  return known->second;
}

bool VertexNames::all_numeric() const {
  return std::all_of(names_.begin(), names_.end(), numeric_id);
}

void VertexNames::finish(Edges& edges) const {
  if (!names_.empty() || !order_small_numbers(edges)) {
    const bool has_numbers = order_by_appearance(names_, edges);
    if (all_numeric()) {
      order_by_value(edges);
    } else {
      warn_of_lookalikes(edges);
      const auto word = std::find_if_not(names_.begin(), names_.end(), numeric_id);
      if (has_numbers || std::any_of(names_.begin(), names_.end(), numeric_id))
        edges.warnings.push_back(
            fmt::format("{} stands among numeric ids, and is read as a name", in_quotes(*word)));
    }
  }
  edges.vertices = std::ssize(edges.names);
}

}  // namespace tandem::experiments
