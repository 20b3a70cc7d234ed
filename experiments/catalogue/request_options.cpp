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

/// How an option gets into a request, and from there into a record.
struct Binding {
  std::function<void(const Given&, Request&)> read;
  std::function<Recorded(const Request&)> write;
};

struct RequestOption {
  Option option;
  OptionGroup group;
  Binding binding;
  unsigned traits = 0;
};

/// For the member at the end of `path`, such as &Request::io and &IoOptions::block. `parse` gives
/// its value from a Given, and `show` gives a Recorded from that value.
Binding member(auto parse, auto show, auto... path) {
  return {[=](const Given& given, Request& request) { (request.*....*path) = parse(given); },
          [=](const Request& request) -> Recorded {
            const std::optional value = (request.*....*path);
            return value ? Recorded(show(*value)) : std::nullopt;
          }};
}

Binding whole_number(std::int64_t least, auto... path) {
  return member([least](const Given& x) { return x.integer(least); }, std::identity(), path...);
}

Binding any_text(auto... path) {
  return member([](const Given& x) { return x.text; }, std::identity(), path...);
}

/// A record has it only if it is set, unless `always`.
Binding flag(bool always, auto... path) {
  return member([](const Given&) { return true; },
                [always](bool set) { return set || always ? Recorded(set) : std::nullopt; },
                path...);
}

/// One of two `values`, by their `names`.
template <class T>
Binding either(std::array<const char*, 2> names, std::array<T, 2> values, auto... path) {
  return member(
      [=](const Given& x) {
        return values.at(x.choice({names[0], names[1]}));
      },
      [=](T value) { return names[value == values[0] ? 0 : 1]; }, path...);
}

Machines machines_of(const Given& list) {
  Machines machines{false, false, false};
  for (const std::string_view name : split_list(list.text)) {
    if (name != "tcu" && name != "weak" && name != "em") {
      refuse("unknown machine {}; give --machines some of tcu, weak and em, with commas between",
             in_quotes(name));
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
  return joined(names, ",");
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

std::optional<tcu::Precision> precision_of(const Given& given) {
  if (auto found = tcu::precision_named(given.text)) return found;
  std::vector<std::string_view> names{"full"};
  for (const tcu::Precision& known : tcu::precisions()) names.emplace_back(known.name);
  std::ignore = given.choice(names);
  return std::nullopt;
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
  using tcu::Parameters;
  constexpr auto unit = &Request::parameters;
  constexpr auto io = &Request::io;
  constexpr auto files = &Request::reading;
  constexpr auto by_name = [](const auto& x) { return std::string(x.name); };
  constexpr auto by_name_of = [](auto x) { return std::string(name_of(x)); };
  static const std::vector<RequestOption> table{
      {{"via", "NAME",
        "A model reduction to run on, or what solves a problem reduction's instances. Give it "
        "several times to stack or to compose"},
       job,
       member(
           [](const Given& x) {
             const auto names = split_list(x.text);
             return std::vector<std::string>(names.begin(), names.end());
           },
           [](const auto& via) { return via.empty() ? Recorded() : joined(via, ","); },
           &Request::via),
       makes_variants},
      {{"size", "N", "Generate an instance of this size, in place of files"},
       job,
       whole_number(1, &Request::size)},
      {{"preset", "NAME", "m and ℓ for a real unit, such as tpu-v1 or volta; see 'tandem list'"},
       job,
       {read_preset, [=](const Request& x) { return x.preset ? by_name(*x.preset) : Recorded(); }},
       keeps_all_counts},
      {{"m", "WORDS", fmt::format("The unit is √m×√m (default {})", Parameters().m)},
       job,
       {read_m, [](const Request& x) { return x.preset ? Recorded() : x.parameters.m; }},
       always_named},
      {{"latency", "STEPS",
        fmt::format("ℓ, paid per call of the unit (default {})", Parameters().latency)},
       job,
       whole_number(0, unit, &Parameters::latency),
       always_named},
      {{"seed", "S", "Seed of the generated instance, and of any hashing (default 1)"},
       job,
       whole_number(0, &Request::seed),
       never_an_axis},
      // A record leaves it out, since it changes no result.
      {{"max-memory", "SIZE",
        "Refuse a job that needs more, such as 4G (default: all that there is)"},
       job,
       member([](const Given& x) { return bytes_option(x.name, x.text); },
              [](double) { return Recorded(); }, &Request::memory_limit, &MemoryLimit::chosen)},
      {{"unit", "KIND",
        "blas, or systolic to simulate the array and count its cycles (default blas)"},
       execution,
       either({"blas", "systolic"}, std::array{tcu::Unit::blas, tcu::Unit::systolic}, unit,
              &Parameters::unit),
       keeps_all_counts},
      {{"count-only", "", "Count without data: quick at any size, with no answer to verify"},
       execution,
       flag(true, &Request::count_only),
       keeps_all_counts | keeps_tcu_time},
      {{"machines", "LIST", "Some of tcu,weak,em (default all)"},
       execution,
       member(machines_of, list_of, &Request::machines),
       keeps_all_counts | keeps_tcu_time},
      {{"threads", "T", "Threads for the unit's arithmetic; no count changes (default 1)"},
       execution,
       member(
           [](const Given& x) {
             return static_cast<int>(std::min<tcu::Count>(x.integer(1), 1024));
           },
           [](tcu::Count x) { return x; }, &Request::threads),
       keeps_all_counts | never_an_axis},
      {{"policy", "NAME",
        "What stays in memory: theorem (nothing; the default), lru, opt (Belady's rule, but a "
        "call's operands are pinned), or another from 'tandem list'"},
       io_machine,
       member([](const Given& x) { return policy_named(x.catalogue.policy(x.text).name); },
              by_name_of, io, &IoOptions::policy),
       keeps_tcu_time},
      {{"block", "WORDS", "B, the words in one transfer (default 1)"},
       io_machine,
       whole_number(1, io, &IoOptions::block),
       keeps_tcu_time},
      {{"precision", "NAME",
        "The unit rounds as this one does: GPU-FORMAT, such as a100-fp16 or h100-e4m3; or int8 "
        "(default full)"},
       execution,
       member(precision_of, by_name, &Request::precision),
       replaceable | makes_variants},
      {{"accumulate", "", "The unit adds into C itself, at no CPU steps"},
       execution,
       flag(false, unit, &Parameters::accumulates),
       replaceable | makes_variants},
      {{"certify", "", "Find a lower bound in the run's own operations, however long that takes"},
       execution,
       flag(false, &Request::certify),
       replaceable | keeps_all_counts | keeps_tcu_time},
      {{"units", "P", "Also give the parallel time with P units and P lanes of the CPU"},
       execution,
       whole_number(1, unit, &Parameters::units),
       replaceable | makes_variants},
      {{"memory", "WORDS",
        "M, the internal memory (default 3m, and under theorem B more if B > 1)"},
       io_machine,
       whole_number(1, io, &IoOptions::memory)},
      {{"disk", "DIR", "Keep the external memory in a file in this folder, through STXXL"},
       io_machine,
       any_text(io, &IoOptions::disk),
       keeps_all_counts | keeps_tcu_time | never_an_axis},
      {{"direct", "",
        "Open that file past the page cache, so that the seconds are those of a disk"},
       io_machine,
       flag(false, io, &IoOptions::direct),
       replaceable | keeps_all_counts | keeps_tcu_time | never_an_axis},
      {{"input-format", "NAME",
        fmt::format("One of {} (default: from the content and the name)",
                    fmt::join(format_names(), ", "))},
       reading,
       member([](const Given& x) { return format_option(x.text); }, by_name_of, files,
              &Reading::format)},
      {{"skip-lines", "N", "The first N lines are no data (default: titles are recognised)"},
       reading,
       whole_number(0, files, &Reading::skip_lines),
       never_an_axis},
      {{"columns", "A,B", "The columns of an edge list that hold its ends, by name or from 1"},
       reading,
       any_text(files, &Reading::columns),
       replaceable},
      {{"decimal", "MARK", "point or comma (default: as the numbers show)"},
       reading,
       either({"point", "comma"}, std::array{'.', ','}, files, &Reading::decimal)}};
  return table;
}

const RequestOption* option_row(std::string_view name) {
  const auto found = std::ranges::find(
      option_table(), name, [](const auto& row) { return std::string_view(row.option.name); });
  return found == option_table().end() ? nullptr : &*found;
}

}  // namespace

std::vector<Option> request_options(std::optional<OptionGroup> group) {
  std::vector<Option> options;
  for (const RequestOption& row : option_table()) {
    if (!group || row.group == group) options.push_back(row.option);
  }
  return options;
}

Option request_option(std::string_view name) { return option_row(name)->option; }

bool is_request_option(std::string_view name) { return option_row(name) != nullptr; }

bool has_trait(std::string_view option, OptionTrait trait) {
  const RequestOption* const row = option_row(option);
  return row != nullptr && (row->traits & trait) != 0;
}

Request request_from(const Catalogue& catalogue, std::string algorithm,
                     std::vector<std::string> files, OptionValues values) {
  Request request{.algorithm = std::move(algorithm), .files = std::move(files)};
  for (const RequestOption& row : option_table()) {
    const std::string& name = row.option.name;
    if (!values.contains(name) || ((row.traits & replaceable) != 0 && catalogue.has_option(name)))
      continue;
    row.binding.read({catalogue, name, values.extract(name).mapped()}, request);
  }
  request.options = std::move(values);
  return request;
}

Fields parameters_of(const Request& request) {
  Fields fields{{"algorithm", request.algorithm}};
  for (const RequestOption& row : option_table()) {
    if (const Recorded value = row.binding.write(request))
      fields.push_back({row.option.name, *value});
    if (row.option.name != "size") continue;
    for (const auto& [name, text] : request.options) fields.push_back(typed(name, text));
  }
  return fields;
}

}  // namespace tandem::experiments::detail
