#include <tandem/experiments/print/listing.hpp>
#include <tandem/experiments/print/record_json.hpp>
#include <tandem/experiments/run/json.hpp>
#include <tandem/experiments/text/version.hpp>
#include <tandem/reductions/bounds/time_bounds.hpp>

namespace tandem::experiments {
namespace {

using Listed = detail::Json;

Listed listed(const Option& option) {
  return {{"name", option.name}, {"value", option.value}, {"help", option.help}};
}

Listed listed(const ClassPair& kept) { return {{"from", kept.from.name}, {"to", kept.to.name}}; }

Listed listed(const reductions::AlgorithmClass& kept) { return listed(ClassPair{kept, kept}); }

Listed listed(const reductions::Bound& bound) {
  return {{"source", bound.source},
          {"reference", bound.reference},
          {"formula", bound.formula},
          {"covers", bound.covers.name},
          {"constant_known", bound.constant_known},
          {"condition", bound.condition},
          {"proof", name_of(bound.proof)}};
}

Listed listed(const reductions::TimeBoundKind& bound) {
  return {{"source", bound.source},
          {"formula", bound.formula},
          {"covers", bound.covers},
          {"proof", name_of(bound.proof)}};
}

Listed listed(const PolicyEntry& policy) {
  return {{"name", policy.name}, {"summary", policy.summary}};
}

Listed listed(const tcu::Preset& preset) {
  return {{"name", preset.name},
          {"hardware", preset.hardware},
          {"m", preset.parameters().m},
          {"latency", preset.parameters().latency},
          {"source", preset.source}};
}

Listed listed(const ProblemInfo& problem);
Listed listed(const Algorithm& algorithm);

template <class Items>
Listed list_of(const Items& items) {
  Listed list = Listed::array();
  for (const auto& each : items) list.push_back(listed(each));
  return list;
}

Listed listed(const ProblemInfo& problem) {
  return {{"name", problem.name},         {"summary", problem.summary},
          {"files", problem.files},       {"generates", problem.generates},
          {"verifier", problem.verifier}, {"options", list_of(problem.options)}};
}

Listed listed(const Algorithm& algorithm) {
  Listed json = listed(algorithm.problem);
  json.update({{"name", algorithm.name},
               {"summary", algorithm.summary},
               {"options", list_of(algorithm.options)},
               {"problem", algorithm.problem.name},
               {"count_only", algorithm.oblivious},
               {"native", algorithm.native},
               {"twin", algorithm.twin}});
  return json;
}

template <class Described>
Listed listed_as(const char* kind, const Described& reduction) {
  return {{"name", reduction.name}, {"kind", kind},       {"summary", reduction.summary},
          {"from", reduction.from}, {"to", reduction.to}, {"keeps", list_of(reduction.keeps)}};
}

Listed reductions_of(const Catalogue& catalogue) {
  Listed list = Listed::array();
  for (const ReductionInfo& reduction : catalogue.problem_reductions())
    list.emplace_back(listed_as("problem", reduction))["default_solver"] = reduction.default_solver;
  for (const ModelReduction& model : catalogue.model_reductions())
    list.emplace_back(listed_as("model", model))["options"] = list_of(model.options);
  for (const ModelReduction& twin : detail::twin_reductions())
    list.emplace_back(listed_as("machine", twin)).erase("keeps");
  return list;
}

}  // namespace

std::string to_json(const Catalogue& catalogue) {
  Listed json{{"schema", json_schema},
              {"version", version()},
              {"problems", list_of(catalogue.problems())},
              {"algorithms", list_of(catalogue.algorithms())},
              {"reductions", reductions_of(catalogue)},
              {"bounds", list_of(catalogue.bounds())},
              {"bounds_on_time", list_of(reductions::time_bound_kinds())},
              {"policies", list_of(catalogue.policies())},
              {"presets", list_of(tcu::presets)}};
  for (const Measure& x : catalogue.measures())
    json["measures"].push_back(
        {{"name", x.name}, {"summary", x.summary}, {"options", list_of(x.options)}});
  return detail::dumped(json) + '\n';
}

}  // namespace tandem::experiments
