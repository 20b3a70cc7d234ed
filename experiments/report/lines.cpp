#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/report/lines.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>
#include <set>
#include <tuple>

namespace tandem::experiments::detail {
namespace {

bool makes_a_variant(const Parameters::value_type& parameter) {
  const auto& [name, value] = parameter;
  return !parse_real(value) &&
         (is_request_option(name) ? has_trait(name, makes_variants)
                                  : !is_listed(name, "algorithm,files,sha256"));
}

std::set<std::string> axes_of(const StoredRecord& row) {
  std::set<std::string> axes;
  for (const auto& [name, value] : row.parameters) {
    if (name == "files" ||
        (parse_real(value) && name != "sha256" && !has_trait(name, never_an_axis)))
      axes.insert(name);
  }
  return axes;
}

Parameters without(OptionTrait trait, Parameters parameters) {
  std::erase_if(parameters,
                [&](const auto& parameter) { return has_trait(parameter.first, trait); });
  return parameters;
}

/// Numbers come in their order, and the size varies fastest.
auto sort_key(const StoredRecord& row) {
  std::vector<std::tuple<bool, std::string, double, std::string>> setting;
  for (const auto& [name, value] : setting_of(row))
    setting.emplace_back(name == "size", name, parse_real(value).value_or(0), value);
  std::sort(setting.begin(), setting.end());
  return std::tuple(variant_of(row), setting, row.digests, row.measure_options);
}

}  // namespace

double RowLine::x(const StoredRecord& row) const {
  return axis == "files" ? static_cast<double>(row.count("input/words"))
                         : parse_real(row.parameters.at(axis)).value();
}

std::string variant_of(const StoredRecord& row) {
  Parameters own = row.parameters;
  std::erase_if(own, std::not_fn(makes_a_variant));
  return own.empty() ? row.text("algorithm") : row.text("algorithm") + " " + describe(own);
}

void without_variant(Parameters& parameters) {
  std::erase_if(parameters, makes_a_variant);
  parameters.erase("algorithm");
}

Parameters setting_of(const StoredRecord& row) {
  Parameters setting = row.parameters;
  without_variant(setting);
  return setting;
}

std::vector<Runs> differing_only_in(const Difference& difference, const Runs& rows) {
  std::vector<Runs> groups;
  std::map<std::pair<std::string, Parameters>, std::size_t> positions;
  for (const StoredRecord* row : rows) {
    if (!row->passed()) continue;
    Parameters rest = without(keeps_all_counts, row->parameters);
    rest["m"] = std::to_string(row->count("m"));
    rest.try_emplace("memory", std::to_string(3 * static_cast<std::uint64_t>(row->count("m"))));
    difference(rest);
    const auto [position, is_new] = positions.try_emplace(
        {row->has("input/hash") ? row->text("input/hash") : row->key, rest}, groups.size());
    if (is_new) groups.emplace_back();
    groups[position->second].push_back(row);
  }
  std::erase_if(groups, [](const auto& group) { return group.size() < 2; });
  return groups;
}

Parameters setting_for_time(const RowLine& line) {
  Parameters setting = without(keeps_tcu_time, line.fixed);
  if (!is_native(*line.rows.front()) && !is_twin(*line.rows.front())) setting.erase("memory");
  return setting;
}

std::vector<std::string> arrange(std::vector<StoredRecord>& rows) {
  const auto input_of = [](const StoredRecord& row) {
    const auto files = row.parameters.find("files");
    return variant_of(row) + (files == row.parameters.end() ? "" : " on " + files->second);
  };
  std::map<std::string, std::set<std::string>> contents;
  for (const StoredRecord& row : rows) contents[input_of(row)].insert(row.digests);
  std::erase_if(contents, [](const auto& input) { return input.second.size() < 2; });

  std::multimap<decltype(sort_key(StoredRecord())), StoredRecord> sorted;
  for (StoredRecord& row : rows) {
    constexpr std::size_t digest_length = 64;
    for (std::size_t at = 0; contents.contains(input_of(row)) && at < row.digests.size();
         at += digest_length) {
      row.parameters["sha256"].append(at > 0 ? "+" : "").append(row.digests, at, 8);
    }
    const auto key = sort_key(row);
    sorted.emplace(key, std::move(row));
  }
  rows.clear();
  for (auto& entry : sorted) rows.push_back(std::move(entry.second));

  std::vector<std::string> changed;
  changed.reserve(contents.size());
  for (const auto& input : contents) changed.push_back(input.first);
  return changed;
}

std::vector<RowLine> lines_of(const Runs& rows) {
  std::vector<RowLine> lines;
  std::map<std::tuple<std::string, std::string, Parameters>, std::size_t> positions;
  for (const StoredRecord* row : rows) {
    const std::string variant = variant_of(*row);
    for (const std::string& axis : axes_of(*row)) {
      Parameters fixed = setting_of(*row);
      fixed.erase(axis);
      if (axis == "files") fixed.erase("sha256");
      const auto [position, is_new] = positions.try_emplace({variant, axis, fixed}, lines.size());
      if (is_new) lines.push_back({variant, axis, fixed, {}});
      lines[position->second].rows.push_back(row);
    }
  }
  std::erase_if(lines, [](const RowLine& line) { return line.rows.size() < 2; });
  for (RowLine& line : lines) {
    std::stable_sort(
        line.rows.begin(), line.rows.end(),
        [&](const StoredRecord* x, const StoredRecord* y) { return line.x(*x) < line.x(*y); });
  }
  return lines;
}

}  // namespace tandem::experiments::detail
