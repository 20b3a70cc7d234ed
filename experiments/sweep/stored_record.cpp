#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/formats/files/digest.hpp>
#include <tandem/experiments/print/record_json.hpp>
#include <tandem/experiments/run/json.hpp>
#include <tandem/experiments/sweep/stored_record.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

Parameters parameters_in(const Json& object) {
  Parameters parameters;
  for (const auto& [name, value] : object.items()) {
    if (value == false) continue;
    parameters[name] = value.is_boolean()  ? ""
                       : value.is_string() ? value.get<std::string>()
                       : value.is_array()  ? joined(value.get<std::vector<std::string>>(), " and ")
                                           : value.dump();
  }
  return parameters;
}

bool is_count(const Json& value) {
  return value.is_number_unsigned() && value.get<tcu::Count>() >= 0;
}

bool has_counts(const Json& object, std::string_view keys) {
  return std::ranges::all_of(split_list(keys),
                             [&](std::string_view key) { return is_count(object.at(key)); });
}

/// Goes into the objects that both have, and compares their numbers.
bool same_numbers(const Json& x, const Json& y) {
  if (x.is_number() && y.is_number()) return x == y;
  if (!x.is_object() || !y.is_object()) return true;
  return std::ranges::all_of(x.get_ref<const Json::object_t&>(), [&](const auto& item) {
    return item.first == "seconds" || !y.contains(item.first) ||
           same_numbers(item.second, y[item.first]);
  });
}

}  // namespace

std::optional<StoredRecord> StoredRecord::parse(std::string_view line) try {
  const auto keep = [](int depth, Json::parse_event_t event, const Json& parsed) {
    // Copying or printing a value takes stack for each level of it.
    if (depth > 32) throw std::domain_error("nested");
    // These are long, and no table reads them.
    return event != Json::parse_event_t::key || depth != 1 ||
           (parsed != "weak_bounds" && parsed != "reductions");
  };
  StoredRecord record;
  const Json& json = *(record.json_ = std::make_shared<const Json>(Json::parse(line, keep)));
  if (const tcu::Count schema = record.count("schema"); schema > json_schema) {
    refuse("a row has schema {}, and this program knows {}; use the version that wrote it", schema,
           json_schema);
  }
  if (!record.is_whole()) return std::nullopt;
  record.parameters = parameters_in(json.at("parameters"));
  for (const Json& digest : json.at("input").at("sha256"))
    record.digests += digest.is_null() ? json.at("result").dump() : digest.get<std::string>();
  record.key = sha256_of_text(Json(record.parameters).dump() + record.digests);
  for (const Section& section : record.added_sections()) {
    for (const std::string& name : record.texts(section.place.substr(1) + "/options"))
      record.measure_options.insert(record.parameters.extract(name));
  }
  return record;
} catch (const Json::exception&) {
  return std::nullopt;
} catch (const std::domain_error&) {
  return std::nullopt;
}

// A damaged figure must not pass for a 0.
bool StoredRecord::is_whole() const {
  const Json& json = *json_;
  if (!has_counts(json, "schema,m,latency") || count("m") == 0 || !json.at("version").is_string() ||
      !json.at("algorithm").is_string() ||
      std::ssize(texts("failures")) != std::ssize(json.at("failures")))
    return false;
  if (!ended()) return has_counts(json.at("error"), "status");
  const auto sound = [&](const char* section, std::string_view keys, bool in_phases = false) {
    const auto has_them = [&](const Json& x) { return has_counts(x, keys); };
    return !json.contains(section) ||
           (has_them(json[section]) &&
            (!in_phases || std::ranges::all_of(json[section].at("phases"), has_them)));
  };
  const auto is_bound = [](const Json& x) {
    return x.at("calls").is_number() && x.at("rest").is_number() && x.at("applies").is_boolean();
  };
  const char* const times = "calls,unit_time,cpu_time,time";
  return json.at("problem").is_string() &&
         (json.at("verified").is_null() || flag("verified").has_value()) &&
         has_counts(json.at("input"), "words") && has_counts(json.at("transfer"), "lower_bound") &&
         sound("tcu", times, true) && sound("weak", times, true) &&
         sound("em", "reads,writes,ios,memory,block") && sound("unit_bounds", "calls,unit_time") &&
         sound("time_lower_bound", "time") &&
         std::ranges::all_of(json.at("time_bounds"), is_bound) &&
         std::ranges::all_of(json.at("phase_bounds"), is_bound);
}

const Json* StoredRecord::find(std::string_view path) const {
  const Json* at = json_.get();
  while (!path.empty()) {
    const std::string_view step = path.substr(0, path.find('/'));
    path.remove_prefix(std::min(step.size() + 1, path.size()));
    const auto index = at->is_array() ? parse_integer(step) : std::nullopt;
    if (index ? *index >= std::ssize(*at) : !at->contains(step)) return nullptr;
    at = index ? &at->at(*index) : &at->at(step);
  }
  return at->is_null() ? nullptr : at;
}

tcu::Count StoredRecord::count(std::string_view path) const {
  const Json* const value = find(path);
  return value != nullptr && is_count(*value) ? value->get<tcu::Count>() : 0;
}

std::optional<double> StoredRecord::number(std::string_view path) const {
  const Json* const value = find(path);
  return value != nullptr && value->is_number() ? std::optional(value->get<double>())
                                                : std::nullopt;
}

std::optional<bool> StoredRecord::flag(std::string_view path) const {
  const Json* const value = find(path);
  return value != nullptr && value->is_boolean() ? std::optional(value->get<bool>()) : std::nullopt;
}

std::string StoredRecord::text(std::string_view path) const {
  const Json* const value = find(path);
  return value != nullptr && value->is_string() ? value->get<std::string>() : "";
}

std::size_t StoredRecord::length(std::string_view path) const {
  const Json* const value = find(path);
  return value != nullptr && value->is_array() ? value->size() : 0;
}

std::vector<std::string> StoredRecord::texts(std::string_view path) const {
  std::vector<std::string> all(length(path));
  for (std::size_t k = 0; k < all.size(); ++k) all[k] = text(fmt::format("{}/{}", path, k));
  return all;
}

std::vector<Section> StoredRecord::added_sections() const {
  std::vector<Section> sections;
  if (!has("measures")) return sections;
  for (const auto& [name, keys] : find("measures")->items()) {
    Section& section = sections.emplace_back(Section{.unit = keys.value("unit", ""),
                                                     .title = name,
                                                     .place = std::string(added_measures) + name});
    for (const auto& [count, value] : keys.items()) {
      if (value.is_number_integer()) section.counts.push_back({count, value.get<tcu::Count>()});
      if (value.is_number_float() && count != "seconds")
        section.counts.push_back({count, value.get<double>()});
    }
  }
  return sections;
}

bool StoredRecord::agrees_with(const StoredRecord& other) const {
  return std::ranges::all_of(split_list("tcu,weak,em,measures"), [&](std::string_view path) {
    return !has(path) || !other.has(path) || same_numbers(*find(path), *other.find(path));
  });
}

int StoredRecord::status() const {
  if (!ended()) return static_cast<int>(count("error/status"));
  return passed() ? exit_status::done : exit_status::check_failed;
}

std::string StoredRecord::name() const {
  Parameters all = parameters;
  all.insert(measure_options.begin(), measure_options.end());
  return text("algorithm") + " " + describe(all);
}

std::string describe(const Parameters& parameters) {
  static const Parameters defaults = parameters_in(json_of(parameters_of({})));
  std::vector<std::string> words;
  for (const auto& [name, value] : parameters) {
    if (name == "algorithm" ||
        (defaults.contains(name) && defaults.at(name) == value && !has_trait(name, always_named)))
      continue;
    words.insert(name == "size" || name == "files" ? words.begin() : words.end(),
                 name == "files" ? value
                 : value.empty() ? name
                                 : fmt::format("{}={}", name, value));
  }
  return joined(words, " ");
}

}  // namespace tandem::experiments::detail
