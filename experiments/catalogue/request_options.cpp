#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/formats/format_table.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tandem::experiments::detail {
namespace {

/// Gives each value once, so that what is left belongs to the algorithm.
class Unread {
 public:
  explicit Unread(OptionValues& values) : values_(values) {}

  std::optional<std::string> text(const std::string& name) {
    const auto node = values_.extract(name);
    return node ? std::optional(node.mapped()) : std::nullopt;
  }

  std::optional<std::int64_t> integer(const std::string& name, std::int64_t least) {
    const auto value = text(name);
    return value ? std::optional(integer_option(name, *value, least)) : std::nullopt;
  }

 private:
  OptionValues& values_;
};

tcu::Preset preset_named(const std::string& name) {
  std::vector<std::string_view> names;
  names.reserve(tcu::presets.size());
  for (const tcu::Preset& preset : tcu::presets) names.push_back(preset.name);
  return tcu::presets.at(choice_option("preset", name, names));
}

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

void read_unit(Unread& unread, Request& request) {
  const auto m = unread.integer("m", 1);
  if (const auto name = unread.text("preset")) {
    if (m) throw InputError("--preset and --m both set the unit's size; give one of them");
    request.parameters = request.preset.emplace(preset_named(*name)).parameters();
  }
  request.parameters.m = m.value_or(request.parameters.m);
  request.parameters.latency = unread.integer("latency", 0).value_or(request.parameters.latency);
  if (choice_option("unit", unread.text("unit").value_or("blas"), {"blas", "systolic"}) == 1)
    request.parameters.unit = tcu::Unit::systolic;
  request.parameters.accumulates = unread.text("accumulate").has_value();
  request.parameters.units = unread.integer("units", 1);
  const std::optional<std::string> precision = unread.text("precision");
  if (!precision || *precision == "full") return;
  if (request.precision = tcu::precision_named(*precision); request.precision) return;
  std::vector<std::string_view> names{"full"};
  for (const tcu::Precision& known : tcu::precisions()) names.emplace_back(known.name);
  std::ignore = choice_option("precision", *precision, names);
}

IoOptions read_io_options(Unread& unread, const Catalogue& catalogue) {
  return {.policy = policy_named(catalogue.policy(unread.text("policy").value_or("theorem")).name),
          .memory = unread.integer("memory", 1),
          .block = unread.integer("block", 1).value_or(1),
          .disk = unread.text("disk")};
}

Reading read_reading(Unread& unread) {
  Reading reading{.skip_lines = unread.integer("skip-lines", 0)};
  if (const auto name = unread.text("input-format")) reading.format = format_option(*name);
  if (const auto mark = unread.text("decimal"))
    reading.decimal = choice_option("decimal", *mark, {"point", "comma"}) == 0 ? '.' : ',';
  reading.columns = unread.text("columns");
  return reading;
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

}  // namespace

std::vector<Option> job_options() {
  const Request defaults;
  return {{"size", "N", "Generate an instance of this size, in place of files"},
          {"seed", "S",
           fmt::format("Seed of the generated instance, and of any hashing (default {})",
                       defaults.seed)},
          {"m", "WORDS", fmt::format("The unit is √m×√m (default {})", defaults.parameters.m)},
          {"latency", "STEPS",
           fmt::format("ℓ, paid per call of the unit (default {})", defaults.parameters.latency)},
          {"preset", "NAME", "m and ℓ for a real unit, such as tpu-v1 or volta; see 'tandem list'"},
          {"via", "NAME",
           "A model reduction to run on, or what solves a problem reduction's instances. Give it "
           "several times to stack or to compose"},
          {"max-memory", "SIZE",
           "Refuse a job that needs more, such as 4G (default: all that there is)"}};
}

std::vector<Option> reading_options() {
  return {{"input-format", "NAME",
           fmt::format("One of {} (default: from the content and the name)",
                       fmt::join(format_names(), ", "))},
          {"columns", "A,B", "The columns of an edge list that hold its ends, by name or from 1"},
          {"skip-lines", "N", "The first N lines are no data (default: titles are recognised)"},
          {"decimal", "MARK", "point or comma (default: as the numbers show)"}};
}

std::vector<Option> execution_options() {
  return {
      {"unit", "KIND",
       "blas, or systolic to simulate the array and count its cycles (default blas)"},
      {"precision", "NAME",
       "The unit rounds as this one does: GPU-FORMAT, such as a100-fp16 or h100-e4m3; or int8 "
       "(default full)"},
      {"accumulate", "", "The unit adds into C itself, at no CPU steps"},
      {"units", "P", "Also give the parallel time with P units and P lanes of the CPU"},
      {"count-only", "", "Count without data: quick at any size, with no answer to verify"},
      {"certify", "", "Find a lower bound in the run's own operations, however long that takes"},
      {"machines", "LIST", "Some of tcu,weak,em (default all)"},
      {"threads", "T", "Threads for the unit's arithmetic; no count changes (default 1)"}};
}

std::vector<Option> io_machine_options() {
  return {
      {"policy", "NAME",
       "What stays in memory: theorem (nothing; the default), lru, opt (Belady's rule, but "
       "a call's operands are pinned), or another from 'tandem list'"},
      {"memory", "WORDS", "M, the internal memory (default 3m)"},
      {"block", "WORDS", "B, the words in one transfer, for any policy but theorem (default 1)"},
      {"disk", "DIR", "Keep the external memory in a file in this folder, through STXXL"}};
}

bool gives_way(std::string_view option) {
  return option == "columns" || option == "precision" || option == "accumulate" ||
         option == "units" || option == "certify";
}

Request request_from(const Catalogue& catalogue, std::string algorithm,
                     std::vector<std::string> files, OptionValues values) {
  Request request{.algorithm = std::move(algorithm), .files = std::move(files)};
  for (const auto& [name, text] : OptionValues(values)) {
    if (gives_way(name) && catalogue.has_option(name)) request.options.insert(values.extract(name));
  }
  Unread unread(values);
  request.size = unread.integer("size", 1);
  request.seed = unread.integer("seed", 0).value_or(request.seed);
  read_unit(unread, request);
  if (const auto list = unread.text("via")) {
    for (const std::string_view name : split_list(*list)) request.via.emplace_back(name);
  }
  request.count_only = unread.text("count-only").has_value();
  request.certify = unread.text("certify").has_value();
  if (const auto list = unread.text("machines")) request.machines = machines_of(*list);
  request.io = read_io_options(unread, catalogue);
  request.reading = read_reading(unread);
  if (const auto size = unread.text("max-memory"))
    request.memory_limit.chosen = bytes_option("max-memory", *size);
  constexpr std::int64_t most_threads = 1024;
  request.threads =
      static_cast<int>(std::min(unread.integer("threads", 1).value_or(1), most_threads));
  request.options.merge(values);
  return request;
}

Fields parameters_of(const Request& request) {
  const tcu::Parameters& unit = request.parameters;
  Fields fields{{"algorithm", request.algorithm}};
  if (!request.via.empty())
    fields.push_back({"via", fmt::format("{}", fmt::join(request.via, ","))});
  if (request.size) fields.push_back({"size", *request.size});
  for (const auto& [name, text] : request.options) fields.push_back(typed(name, text));
  fields.push_back(request.preset ? Field{"preset", std::string(request.preset->name)}
                                  : Field{"m", unit.m});
  fields.insert(fields.end(),
                {{"latency", unit.latency},
                 {"seed", request.seed},
                 {"unit", std::string(unit.unit == tcu::Unit::systolic ? "systolic" : "blas")},
                 {"count-only", request.count_only},
                 {"machines", list_of(request.machines)},
                 {"threads", tcu::Count{request.threads}},
                 {"policy", std::string(name_of(request.io.policy))},
                 {"block", request.io.block}});
  if (request.precision) fields.push_back({"precision", request.precision->name});
  if (unit.accumulates) fields.push_back({"accumulate", true});
  if (request.certify) fields.push_back({"certify", true});
  if (unit.units) fields.push_back({"units", *unit.units});
  if (request.io.memory) fields.push_back({"memory", *request.io.memory});
  if (request.io.disk) fields.push_back({"disk", *request.io.disk});
  const Reading& reading = request.reading;
  if (reading.format) fields.push_back({"input-format", std::string(name_of(*reading.format))});
  if (reading.skip_lines) fields.push_back({"skip-lines", *reading.skip_lines});
  if (reading.columns) fields.push_back({"columns", *reading.columns});
  if (reading.decimal)
    fields.push_back({"decimal", std::string(reading.decimal == '.' ? "point" : "comma")});
  return fields;
}

}  // namespace tandem::experiments::detail
