#include <tandem/experiments/print/heading.hpp>
#include <tandem/experiments/print/section_tables.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments::detail {
namespace {

std::string text_of(const Fields& fields) {
  struct Text {
    std::string operator()(tcu::Count count) const { return with_commas(count); }
    std::string operator()(double number) const { return fmt::format("{:.10g}", number); }
    std::string operator()(bool yes) const { return yes ? "yes" : "no"; }
    std::string operator()(const std::string& text) const { return text; }
  };
  std::vector<std::string> parts;
  for (Field field : fields) {
    std::replace(field.name.begin(), field.name.end(), '_', ' ');
    parts.push_back(fmt::format("{} = {}", field.name, std::visit(Text{}, field.value)));
  }
  return joined(parts, ", ");
}

std::string verdict(const Record& record) {
  if (!record.verified && !record.request.count_only) return "no: the verifier cannot tell";
  if (!record.verified)
    return "no: the instructions were counted without data, so there is no answer";
  if (record.verified == true && record.error_bound)
    return fmt::format(
        "yes: each machine's answer is within the format's rounding of one that agrees with {}",
        record.problem.verifier);
  return (*record.verified ? "yes: each machine's answer agrees with "
                           : "NO: an answer disagrees with ") +
         record.problem.verifier;
}

std::string preset_sentence(const Request& request) {
  const tcu::Preset& preset = *request.preset;
  return fmt::format("{}, with m from {}. No source gives ℓ: {}.", preset.hardware, preset.source,
                     request.parameters.latency == preset.parameters().latency
                         ? "3m − 2√m is a modelling choice"
                         : "it is from --latency");
}

std::string origin_of(const Request& request) {
  return request.size
             ? fmt::format("generated at size {} from seed {}", *request.size, request.seed)
             : joined(request.files, " and ");
}

std::string model_of(const Request& request, const std::string& memory) {
  const tcu::Index side = tcu::side_of(request.parameters.m);
  std::string model = fmt::format(
      "m = {} (a {} {}), ℓ = {}", request.parameters.m, to_string(tcu::Shape{side, side}),
      request.parameters.unit == tcu::Unit::systolic ? "systolic array" : "unit",
      request.parameters.latency);
  if (request.precision) model += ", precision " + request.precision->name;
  if (request.parameters.accumulates) model += ", accumulating";
  if (request.parameters.units) model += fmt::format(", P = {}", *request.parameters.units);
  return memory.empty() ? model : model + "; " + memory;
}

}  // namespace

std::string route_of(const Request& request) {
  return request.via.empty()
             ? request.algorithm
             : fmt::format("{} via {}", request.algorithm, fmt::join(request.via, ", "));
}

std::string caption(const Record& record, const std::string& memory) {
  const Request& request = record.request;
  return fmt::format("Costs of {}{}; input {} ({}); {}.{}", route_of(request),
                     record.settings.empty() ? "" : " (" + text_of(record.settings) + ")",
                     origin_of(request), text_of(record.instance), model_of(request, memory),
                     record.failures.empty() ? "" : " A CHECK FAILED.");
}

std::string heading(const Record& record, const std::string& memory) {
  const Request& request = record.request;
  return labelled("algorithm",
                  route_of(request) + ": " + record.summary +
                      (record.settings.empty() ? "" : "; " + text_of(record.settings))) +
         instance_heading(record, memory);
}

std::string instance_heading(const Record& record, const std::string& memory) {
  const Request& request = record.request;
  std::string warnings = sentences_of(record, true);
  for (const std::string& warning : record.warnings) warnings += labelled("warning", warning);
  Fields result = record.result;  // Less what the line above it says.
  std::erase_if(result, [&](const Field& x) {
    return std::ranges::any_of(
        record.instance, [&](const Field& y) { return x.name == y.name && x.value == y.value; });
  });
  return labelled("input", origin_of(request) + "; " + text_of(record.instance)) +
         (result.empty() ? "" : labelled("result", text_of(result))) +
         labelled("verified", verdict(record)) + warnings +
         labelled("machines", model_of(request, memory)) +
         (request.preset ? labelled("preset", preset_sentence(request)) : "");
}

Table in_context(Table table, const Request& request) {
  constexpr auto number = Table::Kind::number;
  table.columns.insert(
      table.columns.begin(),
      {{"algorithm"}, {"files"}, {"size", number}, {"m", number}, {"latency", number}});
  for (auto& row : table.rows) {
    if (row.empty()) continue;
    row.insert(row.begin(),
               {route_of(request), joined(request.files, " and "),
                request.size ? with_commas(*request.size) : "", with_commas(request.parameters.m),
                with_commas(request.parameters.latency)});
  }
  return table;
}

}  // namespace tandem::experiments::detail
