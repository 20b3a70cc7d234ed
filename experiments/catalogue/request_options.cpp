#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/formats/format_table.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tandem::experiments::detail {
namespace {

/// An option as it was given.
struct Given {
  const Catalogue& catalogue;
  const std::string& name;
  const std::string& text;

  [[nodiscard]] std::int64_t integer(std::int64_t least) const {
    return integer_option(name, text, least);
  }
  [[nodiscard]] std::size_t choice(const std::vector<std::string_view>& choices) const {
    return choice_option(name, text, choices);
  }
};

/// What a record says of an option, if anything.
using Recorded = std::optional<decltype(Field::value)>;

Recorded only_if(bool given, Recorded value) { return given ? std::move(value) : std::nullopt; }
Recorded recorded(const auto& optional) { return optional ? Recorded(*optional) : std::nullopt; }

struct RequestOption {
  Option option;
  OptionGroup group;
  void (*read)(const Given&, Request&);
  Recorded (*write)(const Request&);
  unsigned traits = 0;
};

Machines machines_of(std::string_view list) {
  Machines machines{false, false, false};
  for (const std::string_view name : split_list(list)) {
    if (name != "tcu" && name != "weak" && name != "em") {
      throw InputError(fmt::format(
          "unknown machine {}; give --machines some of tcu, weak and em, with commas between",
          in_quotes(name)));
    }
    (name == "tcu" ? machines.tcu : name == "weak" ? machines.weak : machines.em) = true;
  }
  return machines;
}

std::string list_of(const Machines& machines) {
  std::vector<std::string_view> names;
  if (machines.tcu) names.emplace_back("tcu");
  if (machines.weak) names.emplace_back("weak");
  if (machines.em) names.emplace_back("em");
  return fmt::format("{}", fmt::join(names, ","));
}

void read_preset(const Given& given, Request& request) {
  std::vector<std::string_view> names(tcu::presets.size());
  std::ranges::transform(tcu::presets, names.begin(), &tcu::Preset::name);
  request.parameters = request.preset.emplace(tcu::presets.at(given.choice(names))).parameters();
}

void read_m(const Given& given, Request& request) {
  request.parameters.m = given.integer(1);
  if (request.preset)
    throw InputError("--preset and --m both set the unit's size; give one of them");
}

void read_precision(const Given& given, Request& request) {
  if (request.precision = tcu::precision_named(given.text); request.precision) return;
  std::vector<std::string_view> names{"full"};
  for (const tcu::Precision& known : tcu::precisions()) names.emplace_back(known.name);
  std::ignore = given.choice(names);
}

/// So that 4, 04 and 4.0 are one value.
Field typed(const std::string& name, const std::string& text) {
  if (text.empty()) return {name, true};
  if (const auto whole = parse_integer(text)) return {name, *whole};
  const auto number = parse_real(text);
  if (!number) return {name, text};
  if (std::abs(*number) < 0x1p53 && *number == std::floor(*number))
    return {name, static_cast<tcu::Count>(*number)};
  return {name, *number};
}

/// They are read in this order, and a record has them in it.
const std::vector<RequestOption>& option_table() {
  using enum OptionGroup;
  using In = const Given&;
  using Out = const Request&;
  static const Request usual;
  // clang-format off
  static const std::vector<RequestOption> table{
    {{"via", "NAME", "A model reduction to run on, or what solves a problem reduction's instances. "
                     "Give it several times to stack or to compose"}, job,
     [](In x, Request& r) { for (const auto name : split_list(x.text)) r.via.emplace_back(name); },
     [](Out r) { return only_if(!r.via.empty(), fmt::format("{}", fmt::join(r.via, ","))); },
     makes_variants},
    {{"size", "N", "Generate an instance of this size, in place of files"}, job,
     [](In x, Request& r) { r.size = x.integer(1); }, [](Out r) { return recorded(r.size); }},
    {{"preset", "NAME", "m and ℓ for a real unit, such as tpu-v1 or volta; see 'tandem list'"}, job,
     read_preset, [](Out r) { return r.preset ? Recorded(std::string(r.preset->name)) : Recorded(); },
     keeps_all_counts},
    {{"m", "WORDS", fmt::format("The unit is √m×√m (default {})", usual.parameters.m)}, job,
     read_m, [](Out r) { return only_if(!r.preset, r.parameters.m); }, always_named},
    {{"latency", "STEPS",
      fmt::format("ℓ, paid per call of the unit (default {})", usual.parameters.latency)}, job,
     [](In x, Request& r) { r.parameters.latency = x.integer(0); },
     [](Out r) { return Recorded(r.parameters.latency); }, always_named},
    {{"seed", "S",
      fmt::format("Seed of the generated instance, and of any hashing (default {})", usual.seed)}, job,
     [](In x, Request& r) { r.seed = x.integer(0); }, [](Out r) { return Recorded(r.seed); },
     never_an_axis},
    // A record leaves it out, since it changes no result.
    {{"max-memory", "SIZE", "Refuse a job that needs more, such as 4G (default: all that there is)"},
     job, [](In x, Request& r) { r.memory_limit.chosen = bytes_option(x.name, x.text); },
     [](Out) { return Recorded(); }},
    {{"unit", "KIND", "blas, or systolic to simulate the array and count its cycles (default blas)"},
     execution,
     [](In x, Request& r) { r.parameters.unit = static_cast<tcu::Unit>(x.choice({"blas", "systolic"})); },
     [](Out r) { return Recorded(r.parameters.unit == tcu::Unit::systolic ? "systolic" : "blas"); },
     keeps_all_counts},
    {{"count-only", "", "Count without data: quick at any size, with no answer to verify"}, execution,
     [](In, Request& r) { r.count_only = true; }, [](Out r) { return Recorded(r.count_only); },
     keeps_all_counts | keeps_tcu_time},
    {{"machines", "LIST", "Some of tcu,weak,em (default all)"}, execution,
     [](In x, Request& r) { r.machines = machines_of(x.text); },
     [](Out r) { return Recorded(list_of(r.machines)); }, keeps_all_counts | keeps_tcu_time},
    {{"threads", "T", "Threads for the unit's arithmetic; no count changes (default 1)"}, execution,
     [](In x, Request& r) { r.threads = static_cast<int>(std::min<std::int64_t>(x.integer(1), 1024)); },
     [](Out r) { return Recorded(tcu::Count{r.threads}); }, keeps_all_counts | never_an_axis},
    {{"policy", "NAME", "What stays in memory: theorem (nothing; the default), lru, opt (Belady's "
                        "rule, but a call's operands are pinned), or another from 'tandem list'"},
     io_machine, [](In x, Request& r) { r.io.policy = policy_named(x.catalogue.policy(x.text).name); },
     [](Out r) { return Recorded(std::string(name_of(r.io.policy))); }, keeps_tcu_time},
    {{"block", "WORDS", "B, the words in one transfer, for any policy but theorem (default 1)"},
     io_machine, [](In x, Request& r) { r.io.block = x.integer(1); },
     [](Out r) { return Recorded(r.io.block); }, keeps_tcu_time},
    {{"precision", "NAME", "The unit rounds as this one does: GPU-FORMAT, such as a100-fp16 or "
                           "h100-e4m3; or int8 (default full)"}, execution,
     read_precision, [](Out r) { return r.precision ? Recorded(r.precision->name) : Recorded(); },
     replaceable | makes_variants},
    {{"accumulate", "", "The unit adds into C itself, at no CPU steps"}, execution,
     [](In, Request& r) { r.parameters.accumulates = true; },
     [](Out r) { return only_if(r.parameters.accumulates, true); }, replaceable | makes_variants},
    {{"certify", "", "Find a lower bound in the run's own operations, however long that takes"},
     execution, [](In, Request& r) { r.certify = true; },
     [](Out r) { return only_if(r.certify, true); }, replaceable | keeps_all_counts | keeps_tcu_time},
    {{"units", "P", "Also give the parallel time with P units and P lanes of the CPU"}, execution,
     [](In x, Request& r) { r.parameters.units = x.integer(1); },
     [](Out r) { return recorded(r.parameters.units); }, replaceable | makes_variants},
    {{"memory", "WORDS", "M, the internal memory (default 3m)"}, io_machine,
     [](In x, Request& r) { r.io.memory = x.integer(1); }, [](Out r) { return recorded(r.io.memory); }},
    {{"disk", "DIR", "Keep the external memory in a file in this folder, through STXXL"}, io_machine,
     [](In x, Request& r) { r.io.disk = x.text; }, [](Out r) { return recorded(r.io.disk); },
     keeps_all_counts | keeps_tcu_time | never_an_axis},
    {{"input-format", "NAME", fmt::format("One of {} (default: from the content and the name)",
                                          fmt::join(format_names(), ", "))}, reading,
     [](In x, Request& r) { r.reading.format = format_option(x.text); },
     [](Out r) { return r.reading.format ? Recorded(std::string(name_of(*r.reading.format))) : Recorded(); }},
    {{"skip-lines", "N", "The first N lines are no data (default: titles are recognised)"}, reading,
     [](In x, Request& r) { r.reading.skip_lines = x.integer(0); },
     [](Out r) { return recorded(r.reading.skip_lines); }, never_an_axis},
    {{"columns", "A,B", "The columns of an edge list that hold its ends, by name or from 1"}, reading,
     [](In x, Request& r) { r.reading.columns = x.text; },
     [](Out r) { return recorded(r.reading.columns); }, replaceable},
    {{"decimal", "MARK", "point or comma (default: as the numbers show)"}, reading,
     [](In x, Request& r) { r.reading.decimal = x.choice({"point", "comma"}) == 0 ? '.' : ','; },
     [](Out r) { return only_if(r.reading.decimal.has_value(), r.reading.decimal == '.' ? "point" : "comma"); }}};
  // clang-format on
  return table;
}

}  // namespace

std::vector<Option> request_options(std::optional<OptionGroup> group) {
  std::vector<Option> options;
  for (const RequestOption& row : option_table()) {
    if (!group || row.group == group) options.push_back(row.option);
  }
  return options;
}

bool is_request_option(std::string_view name) {
  return std::ranges::any_of(option_table(),
                             [&](const auto& row) { return row.option.name == name; });
}

bool has_trait(std::string_view option, OptionTrait trait) {
  return std::ranges::any_of(option_table(), [&](const RequestOption& row) {
    return (row.traits & trait) != 0 && row.option.name == option;
  });
}

Request request_from(const Catalogue& catalogue, std::string algorithm,
                     std::vector<std::string> files, OptionValues values) {
  Request request{.algorithm = std::move(algorithm), .files = std::move(files)};
  for (const RequestOption& row : option_table()) {
    const std::string& name = row.option.name;
    if (!values.contains(name) || ((row.traits & replaceable) != 0 && catalogue.has_option(name)))
      continue;
    row.read({catalogue, name, values.extract(name).mapped()}, request);
  }
  request.options = std::move(values);
  return request;
}

Fields parameters_of(const Request& request) {
  Fields fields{{"algorithm", request.algorithm}};
  for (const RequestOption& row : option_table()) {
    if (const Recorded value = row.write(request)) fields.push_back({row.option.name, *value});
    if (row.option.name != "size") continue;
    for (const auto& [name, text] : request.options) fields.push_back(typed(name, text));
  }
  return fields;
}

}  // namespace tandem::experiments::detail
