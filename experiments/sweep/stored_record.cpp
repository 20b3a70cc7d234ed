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

/// What the tables read of one part of a record, or of each item of a list: keys with their types,
/// c for a count, n for a number, f for a flag and t for a text. Those in capitals may be missing.
struct Needs {
  const char* path;
  const char* keys;
  bool always = false;
};
constexpr Needs of_any_row{"", "schema c,m c,latency c,version t,algorithm t"};
constexpr const char* tcu_keys = "calls c,unit_time c,cpu_time c,parallel_time C,serial_time C";
constexpr const char* bound_keys =
    "source t,formula t,calls n,rest n,assumes t,applies f,as_stated f,tight f,phase T,reason T";
constexpr std::array<Needs, 14> of_an_ended_run{
    {{"", "problem t,native F,twin F,method T,random_counts F"},
     {"/input", "words c,generated T", true},
     {"/tcu", tcu_keys},
     {"/tcu/phases", tcu_keys},
     {"/tcu/phases", "name t"},
     {"/weak", tcu_keys},
     {"/weak/phases", tcu_keys},
     {"/em", "reads c,writes c,memory c,block c"},
     {"/time_bounds", bound_keys, true},
     {"/phase_bounds", bound_keys, true},
     {"/transfer", "lower_bound c,source t", true},
     {"/io_bounds", "constant_known f,ios c", true},
     {"/unit_bounds", "calls c,unit_time c"},
     {"/time_lower_bound", "time c"}}};

bool meets(const Json& record, const Needs& needs) {
  const auto has_keys = [&](const Json& object) {
    return std::ranges::all_of(split_list(needs.keys), [&](std::string_view need) {
      const auto value = object.find(need.substr(0, need.size() - 2));
      if (value == object.end()) return std::isupper(need.back()) != 0;
      const int type = std::tolower(need.back());
      return type == 'c'   ? is_count(*value)
             : type == 'n' ? value->is_number()
             : type == 'f' ? value->is_boolean()
                           : value->is_string();
    });
  };
  const Json::json_pointer path(needs.path);
  if (!record.contains(path)) return !needs.always;
  return record[path].is_array() ? std::ranges::all_of(record[path], has_keys)
                                 : has_keys(record[path]);
}

/// A damaged figure must not pass for a 0, or for a flag that is not set.
bool is_whole(const Json& json) {
  if (!meets(json, of_any_row) || json.at("m") == 0) return false;
  std::ignore = json.at("failures").get<std::vector<std::string>>();
  if (json.contains("error") && json["error"].is_object())
    return meets(json, {"/error", "status c"});
  if (json.contains("tcu") && !json["tcu"].at("phases").is_array()) return false;
  std::ignore = json.value("warnings", std::vector<std::string>());
  return (json.at("verified").is_null() || json["verified"].is_boolean()) &&
         (json.at("input").at("hash").is_null() || json["input"]["hash"].is_string()) &&
         std::ranges::all_of(of_an_ended_run, [&](const Needs& x) { return meets(json, x); });
}

/// The tables take a total from its parts.
void add_up(Json& record, const char* machine, const char* total, const char* x, const char* y) {
  if (!record.contains(machine)) return;
  Json& counts = record[machine];
  counts[total] = counts.at(x).get<std::uint64_t>() + counts.at(y).get<std::uint64_t>();
  if (!is_count(counts[total])) throw std::domain_error(total);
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
  Json& json = *(record.json_ = std::make_shared<Json>(Json::parse(line, keep)));
  if (const tcu::Count schema = record.count("schema"); schema > json_schema) {
    refuse("a row has schema {}, and this program knows {}; use the version that wrote it", schema,
           json_schema);
  }
  if (!is_whole(json)) return std::nullopt;
  for (const char* const unit : {"tcu", "weak"})
    add_up(json, unit, "time", "unit_time", "cpu_time");
  add_up(json, "em", "ios", "reads", "writes");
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

const Json* StoredRecord::find(std::string_view path) const {
  const Json* at = json_.get();
  while (!path.empty()) {
    const std::string_view step = path.substr(0, path.find('/'));
    path.remove_prefix(std::min(step.size() + 1, path.size()));
    const auto index = at->is_array() ? parse_integer(step) : std::nullopt;
    if (index ? *index < 0 || *index >= std::ssize(*at) : !at->contains(step)) return nullptr;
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
  if (!has("measures") || !find("measures")->is_object()) return sections;
  for (const auto& [name, keys] : find("measures")->items()) {
    Section& section = sections.emplace_back(Section{.unit = keys.value("unit", ""),
                                                     .title = name,
                                                     .place = std::string(added_measures) + name});
    for (const auto& [count, value] : keys.items()) {
      if (is_listed(count, "options,settings,unit,checks,phases,seconds")) continue;
      if (value.is_number_unsigned() && !is_count(value)) throw std::domain_error(count);
      section.counts.push_back(value.is_number_float() ? Field{count, value.get<double>()}
                                                       : Field{count, value.get<tcu::Count>()});
    }
  }
  return sections;
}

bool StoredRecord::agrees_with(const StoredRecord& other) const {
  return std::ranges::all_of(split_list("tcu,weak,em,measures"), [&](std::string_view path) {
    return !has(path) || !other.has(path) || same_numbers(*find(path), *other.find(path));
  });
}

void StoredRecord::take_measures_of(const StoredRecord& other) {
  if (!other.has("measures")) return;
  Json& json = *(json_ = std::make_shared<Json>(*json_));
  for (const Section& section : other.added_sections()) {
    const std::string path = section.place.substr(1);
    if (!has(path)) json["measures"][section.title] = other.find("measures")->at(section.title);
    for (std::size_t k = 0; k < other.length(path + "/checks"); ++k) {
      const std::string failure = other.text(fmt::format("{}/checks/{}/failure", path, k));
      if (!failure.empty() && std::ranges::count(texts("failures"), failure) == 0)
        json["failures"].push_back(failure);
    }
  }
}

int StoredRecord::status() const {
  if (!ended()) return static_cast<int>(count("error/status"));
  return passed() ? exit_status::done : exit_status::check_failed;
}

std::string StoredRecord::line() const { return dumped(*json_); }

Parameters StoredRecord::all_parameters() const {
  Parameters all = parameters;
  all.insert(measure_options.begin(), measure_options.end());
  return all;
}

std::string StoredRecord::name() const {
  return text("algorithm") + " " + describe(all_parameters());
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
