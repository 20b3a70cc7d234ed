#include <tandem/experiments/print/listing.hpp>
#include <tandem/experiments/program/command.hpp>
#include <tandem/experiments/run/conformance.hpp>
#include <tandem/experiments/run/failure.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

int check_command(const Invocation& given) {
  const auto& [catalogue, console, algorithm, words, values, caller] = given;
  std::vector<std::string> names = words;
  if (names.empty()) {
    for (const Algorithm& each : catalogue.algorithms()) names.push_back(each.name);
    for (const ModelReduction& model : catalogue.model_reductions()) names.push_back(model.name);
    for (const PolicyEntry& policy : catalogue.policies()) names.push_back(policy.name);
  }
  int status = exit_status::done;
  for (const std::string& name : names) {
    const Conformance found = check_conformance(catalogue, name);
    for (const std::string& failure : found.failures) console.say(failure);
    console.print(fmt::format("{}: {} in {} runs; {} more were refused\n", name,
                              found.failures.empty() ? "conforms" : "FAILED", found.runs,
                              found.refused));
    if (!found.failures.empty()) status = exit_status::check_failed;
  }
  return status;
}

int list_command(const Invocation& given) {
  const std::size_t format =
      choice_option("format", given.text("format").value_or("text"), {"text", "json", "dot"});
  const Catalogue& catalogue = given.catalogue;
  given.console.print(format == 0   ? given.console.with_own_commands(to_text(catalogue))
                      : format == 1 ? to_json(catalogue)
                                    : to_dot(catalogue));
  return exit_status::done;
}

}  // namespace

std::vector<Command> catalogue_commands() {
  return {
      {"check",
       "Test an algorithm or a reduction on many small instances",
       {"check triangles", "check matmul-twin fifo"},
       check_command,
       {"NAME", "", "Names from 'tandem list' (default: all)"}},
      {"list",
       "Show the problems, algorithms, reductions and bounds",
       {"list", "list --format dot"},
       list_command,
       {},
       {{"format", "FORMAT", "text, json, or dot to draw which reduces to which (default text)"}}}};
}

}  // namespace tandem::experiments::detail
