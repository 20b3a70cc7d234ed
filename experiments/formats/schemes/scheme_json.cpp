// Schemes in JSON, with the lists u, v and w.
#include <tandem/experiments/formats/schemes/scheme_layouts.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <nlohmann/json.hpp>

namespace tandem::experiments::detail {
namespace {

nlohmann::json parsed_scheme(const TextFile& file) {
  try {
    return nlohmann::json::parse(file.text());
  } catch (const nlohmann::json::parse_error& error) {
    const std::string_view before = file.text().substr(0, std::max<std::size_t>(error.byte, 1) - 1);
    if (before.size() == file.text().size()) file.fail_at(0, "is no valid JSON; it may be cut off");
    const std::int64_t line = std::ranges::count(before, '\n') + 1;
    const std::size_t last = before.find_last_not_of(" \t\r\n");
    if (last != std::string_view::npos && before[last] == ',' &&
        file.text().find_first_of("]}", before.size()) == before.size()) {
      const std::int64_t own = std::ranges::count(before.substr(0, last), '\n') + 1;
      file.fail_at(own,
                   "this is no valid JSON, since a comma on line {} stands before a closing "
                   "bracket; remove that comma",
                   own);
    }
    file.fail_at(line,
                 "this is no valid JSON, at character {} of the line; put keys and fractions in "
                 "double quotes, commas between the items, and no comments",
                 before.size() - (before.rfind('\n') + 1) + 1);
  } catch (const nlohmann::json::out_of_range&) {
    file.fail_at(0, "has a number beyond the range of a double; correct it");
  }
}

/// With a row for each list.
algorithms::Scheme::Table lists_under(const std::string& key, const nlohmann::json& whole,
                                      const TextFile& file) {
  const auto require = [&](bool holds) {
    if (!holds)
      file.fail_at(0,
                   "\"{}\" must have a list for each product, and each list a number for every "
                   "block; correct it",
                   key);
  };
  if (!whole.contains(key))
    file.fail_at(
        0, "has no key \"{}\"; name the three tables \"u\", \"v\" and \"w\", in lower case", key);
  require(whole[key].is_array() && !whole[key].empty());
  algorithms::Scheme::Table lists;
  for (const nlohmann::json& list : whole[key]) {
    require(list.is_array() && !list.empty() && list.size() == whole[key][0].size());
    lists.emplace_back();
    for (const nlohmann::json& entry : list) {
      require(entry.is_number() || entry.is_string());
      lists.back().push_back(entry.is_number()
                                 ? entry.get<double>()
                                 : scheme_coefficient(file, entry.get<std::string>()));
    }
  }
  return lists;
}

}  // namespace

SchemeReadings read_scheme_json(TextFile& file, ReadingNote& note) {
  const nlohmann::json whole = parsed_scheme(file);
  SchemeTables tables{lists_under("u", whole, file), lists_under("v", whole, file),
                      lists_under("w", whole, file)};
  for (const auto& item : whole.items()) {
    if (item.key() != "u" && item.key() != "v" && item.key() != "w")
      note.ignore("key", in_quotes(item.key()));
  }
  // A scheme has at least as many products as any of its matrices has blocks.
  if (std::ranges::all_of(tables, [&](const auto& lists) {
        return lists[0].size() == tables[0][0].size() && lists.size() <= lists[0].size();
      }))
    return {"JSON with a list for each block", {tables}};
  for (algorithms::Scheme::Table& table : tables) {
    algorithms::Scheme::Table by_blocks(table[0].size());
    for (const std::vector<double>& product : table) {
      for (std::size_t block = 0; block < product.size(); ++block)
        by_blocks[block].push_back(product[block]);
    }
    table = std::move(by_blocks);
  }
  return {"JSON with a list for each product", {tables}, true};
}

}  // namespace tandem::experiments::detail
