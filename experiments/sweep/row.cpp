#include <tandem/experiments/formats/files/digest.hpp>
#include <tandem/experiments/print/record_json.hpp>
#include <tandem/experiments/sweep/row.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace tandem::experiments::detail {
namespace {

// The type that the writer has, so that it is compiled once.
using Stored = nlohmann::ordered_json;

std::optional<bool> flag_in(const Stored& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<bool>());
}

tcu::Count count_in(const Stored& json, const char* key) {
  const Stored& value = json.at(key);
  if (!value.is_number_unsigned() || value.get<tcu::Count>() < 0) throw std::domain_error(key);
  return value.get<tcu::Count>();
}

tcu::Cost cost_in(const Stored& json) {
  const auto parallel = [&](const char* key) {
    return json.contains(key) ? count_in(json, key) : 0;
  };
  return {count_in(json, "calls"),   count_in(json, "unit_time"), count_in(json, "cpu_time"), 0,
          parallel("parallel_time"), parallel("serial_time")};
}

std::optional<Measurement<tcu::Cost>> measurement_in(const Stored& json, const char* machine) {
  if (!json.contains(machine)) return std::nullopt;
  Measurement<tcu::Cost> measured{cost_in(json.at(machine)), {}};
  for (const Stored& phase : json.at(machine).at("phases"))
    measured.phases.push_back({phase.at("name"), cost_in(phase)});
  return measured;
}

void read_parameters(const Stored& json, Row& row) {
  for (const auto& [name, value] : json.at("parameters").items()) {
    if (value.is_boolean() && !value.get<bool>()) continue;
    row.parameters[name] =
        value.is_boolean()  ? ""
        : value.is_string() ? value.get<std::string>()
        : value.is_array()
            ? fmt::format("{}", fmt::join(value.get<std::vector<std::string>>(), " and "))
            : value.dump();
  }
  for (const Stored& digest : json.at("input").at("sha256"))
    row.digests += digest.is_null() ? json.at("result").dump() : digest.get<std::string>();
  row.key = sha256_of_text(Stored(row.parameters).dump() + row.digests);
}

void read_bounds(const Stored& json, Row& row) {
  for (const char* const list : {"time_bounds", "phase_bounds"}) {
    for (const Stored& bound : json.at(list)) {
      row.bounds.push_back({bound.at("source"), bound.at("formula"), bound.at("calls"),
                            bound.at("rest"), bound.at("assumes"), bound.at("applies"),
                            bound.at("as_stated"), bound.at("tight"), bound.value("phase", "")});
    }
  }
  if (json.contains("unit_bounds")) {
    const Stored& least = json.at("unit_bounds");
    row.unit_bounds = {count_in(least, "calls"), count_in(least, "unit_time")};
  }
  if (json.contains("time_lower_bound"))
    row.time_lower_bound = count_in(json.at("time_lower_bound"), "time");
  row.bounds_edition = json.contains("host_words") ? 3 : row.time_lower_bound ? 2 : 1;
  const Stored& transfer = json.at("transfer");
  row.lower_bound = count_in(transfer, "lower_bound");
  row.lower_bound_source = transfer.at("source");
  if (json.contains("certificate_skipped")) row.lower_bound_source += without_certificate;
  for (const Stored& bound : json.at("io_bounds")) {
    if (!row.growth_bound && !bound.at("constant_known").get<bool>())
      row.growth_bound = count_in(bound, "ios");
  }
}

Row row_in(const Stored& json) {
  Row row;
  row.version = json.at("version");
  row.algorithm = json.at("algorithm");
  row.m = count_in(json, "m");
  row.latency = count_in(json, "latency");
  if (row.m == 0) throw std::domain_error("m");
  read_parameters(json, row);
  row.failures = json.at("failures").get<std::vector<std::string>>();
  if (json.contains("error") && json.at("error").is_object()) {
    row.error = {json.at("error").at("status"), json.at("error").at("message")};
    return row;
  }

  row.problem = json.at("problem");
  row.warnings = json.value("warnings", std::vector<std::string>());
  row.native = json.value("native", false);
  const Stored& input = json.at("input");
  row.input_hash = input.at("hash").is_null() ? row.key : input.at("hash").get<std::string>();
  row.input_words = count_in(input, "words");
  row.generated = input.value("generated", "");
  // Release 0.1.0 did not say, and had these two algorithms whose counts follow the data.
  const std::string graph = input.value("graph", "path");
  row.random_counts = json.value(
      "random_counts",
      row.algorithm == "sparse" || (row.algorithm == "apsd" && graph != "path" && graph != "grid"));
  row.verified = flag_in(json.at("verified"));
  if (json.contains("error") && json.at("error").is_number())
    row.narrow_error = json.at("error").get<double>();
  row.on_tcu = measurement_in(json, "tcu");
  row.on_weak = measurement_in(json, "weak");
  if (json.contains("em")) {
    const Stored& io = json.at("em");
    IoMeasurement& measured = row.on_em.emplace();
    measured.total.reads = count_in(io, "reads");
    measured.total.writes = count_in(io, "writes");
    measured.parameters = {count_in(io, "memory"), count_in(io, "block")};
  }
  read_bounds(json, row);
  return row;
}

}  // namespace

std::optional<Row> parse_row(std::string_view line) {
  try {
    // Copying or printing a value takes stack for each level of it.
    const Stored json = Stored::parse(line, [](int depth, Stored::parse_event_t, Stored&) {
      constexpr int deepest = 32;
      return depth <= deepest ? true : throw std::domain_error("nested");
    });
    if (const tcu::Count schema = count_in(json, "schema"); schema > json_schema) {
      throw InputError(fmt::format(
          "a row has schema {}, and this program knows {}; use the version that wrote it", schema,
          json_schema));
    }
    return row_in(json);
  } catch (const Stored::exception&) {
    return std::nullopt;
  } catch (const std::domain_error&) {
    return std::nullopt;
  }
}

int Row::status() const {
  return error ? error->status : failures.empty() ? exit_status::done : exit_status::check_failed;
}

Policy Row::policy() const {
  const auto given = parameters.find("policy");
  return given == parameters.end() ? Policy::theorem : policy_named(given->second);
}

bool Row::tests_transfer() const {
  return on_weak && on_em && on_em->parameters.block == 1 && on_em->parameters.memory % 3 == 0 &&
         on_em->parameters.memory / 3 == m;
}

std::string Row::name() const { return algorithm + " " + describe(parameters); }

std::string describe(const std::map<std::string, std::string>& parameters) {
  static const std::map<std::string, std::string> defaults{
      {"seed", "1"},    {"unit", "blas"},      {"machines", "tcu,weak,em"},
      {"threads", "1"}, {"policy", "theorem"}, {"block", "1"}};
  std::vector<std::string> words;
  for (const auto& [name, value] : parameters) {
    if (name == "algorithm" || (defaults.contains(name) && defaults.at(name) == value)) continue;
    words.insert(name == "size" || name == "files" ? words.begin() : words.end(),
                 name == "files" ? value
                 : value.empty() ? name
                                 : fmt::format("{}={}", name, value));
  }
  return fmt::format("{}", fmt::join(words, " "));
}

}  // namespace tandem::experiments::detail
