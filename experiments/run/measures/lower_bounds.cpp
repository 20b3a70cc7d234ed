// The lower bounds on I/Os that cover a run.
#include <tandem/experiments/run/measures/standard.hpp>
#include <tandem/experiments/run/passes/coverage.hpp>
#include <tandem/reductions/models/tall_simulation.hpp>

namespace tandem::experiments::detail {
namespace {

using reductions::implied_weak_time;
using reductions::LowerBound;

void find_lower_bounds(Runner& runner) {
  Record& record = runner.record();
  const Request& request = record.request;
  reductions::Transfer& transfer = record.transfer;
  transfer.block = request.io.block;
  transfer.is_simulated = request.io.policy == Policy::theorem;
  if (record.on_em) transfer.ios = record.on_em->total.ios();
  if (record.on_weak) transfer.weak_time = record.on_weak->total.time();
  if (request.parameters.units && record.on_weak) {
    transfer.units = *request.parameters.units;
    transfer.parallel_time = record.on_weak->total.parallel_time;
  }

  // No run has fewer weak steps than a quarter of its I/Os.
  std::optional<tcu::Count> theorem_ios;
  if (transfer.weak_time) theorem_ios = 4 * std::min(*transfer.weak_time, INT64_MAX / 4);
  std::vector<Coverage::Setting> settings{
      {request.io_parameters(), request.io.policy, transfer.ios},
      {request.theorem_parameters(), Policy::theorem, theorem_ios}};
  auto& tall = record.tall_transfer;
  settings.push_back({{reductions::TallSimulation::memory_for(request.parameters.m)},
                      Policy::theorem,
                      tall ? std::optional(tall->ios) : std::nullopt});
  Coverage coverage(runner);
  const auto bounds = coverage.io_bounds(settings);
  record.lower_bounds = bounds[0];
  record.theorem_bounds = bounds[1];
  record.direct_bound = reductions::direct_time_bound(coverage.arithmetic(), request.parameters);
  record.direct_tcu_bound = reductions::direct_tcu_bound(coverage.arithmetic(), request.parameters);
  record.transferred_tcu_bound = reductions::transferred_to_tall_calls(bounds[2].front());
  transfer.lower_bound = bounds[0].front().ios;
  transfer.theorem_bound = bounds[1].front().ios;
  if (tall) tall->lower_bound = bounds[2].front().ios;
}

/// The first whose constant is unknown, or null.
const LowerBound* growth_bound(const std::vector<LowerBound>& bounds) {
  const auto found = std::find_if(bounds.begin(), bounds.end(),
                                  [](const LowerBound& bound) { return !bound.constant_known; });
  return found == bounds.end() ? nullptr : &*found;
}

std::string lower_bound_sentence(const Record& record, const LowerBound& bound) {
  std::string text = fmt::format("{}: {}.", bound.source, bound.formula);
  if (record.request.io.policy != Policy::theorem &&
      bound.formula.find("M = ") != std::string::npos)
    text += " That M includes the CPU's three registers.";
  if (record.on_em && bound.ios > 0) {
    text += fmt::format(" The I/Os are {} that.", times(record.on_em->total.ios(), bound.ios));
  }
  return text;
}

std::string growth_sentence(const Record& record, const LowerBound& bound) {
  std::string text = lower_bound_sentence(record, bound);
  // A bound with a condition on M may hold at the run's memory, and not at 3m.
  const LowerBound* const at_3m = growth_bound(record.theorem_bounds);
  const tcu::Count time = at_3m == nullptr ? 0 : implied_weak_time(at_3m->ios);
  if (record.on_weak && time > 0) {
    text += fmt::format(" The weak time is {} the {} steps that it implies.",
                        times(record.on_weak->total.time(), time), with_commas(time));
  }
  return text + " Its constant is unknown and taken as 1, so it gives a ratio and no check.";
}

Json exponents_json(const reductions::BoundExponents& found) {
  return {{"spec", found.contraction}, {"exponents", found.exponents},
          {"weights", found.weights},  {"constant", found.constant},
          {"power", found.power},      {"terms", found.terms},
          {"words", found.words},      {"ios", found.ios}};
}

/// Each bound as a `quantity` of `value_of(its I/Os)`, against what was measured of that.
Json bounds_json(const std::vector<LowerBound>& bounds, const char* quantity,
                 tcu::Count (*value_of)(tcu::Count), std::optional<tcu::Count> measured) {
  Json list = Json::array();
  for (const LowerBound& bound : bounds) {
    const tcu::Count value = value_of(bound.ios);
    list.push_back(
        {{"source", bound.source},
         {"reference", bound.reference},
         {"formula", bound.formula},
         {"covers", bound.covers},
         {"proof", name_of(bound.proof)},
         {"constant_known", bound.constant_known},
         {quantity, value},
         {"ratio", ratio_of(measured, value)},
         {"holds", measured && bound.constant_known ? Json(value <= *measured) : Json()}});
    for (const reductions::BoundExponents& found : bound.exponents)
      list.back()["contractions"].push_back(exponents_json(found));
  }
  return list;
}

Section lower_bound_section(const Record& record) {
  Section section{
      .json = dumped({{"io_bounds", bounds_json(
                                        record.lower_bounds, "ios",
                                        [](tcu::Count ios) { return ios; }, record.transfer.ios)},
                      {"weak_bounds", bounds_json(record.theorem_bounds, "time", implied_weak_time,
                                                  record.transfer.weak_time)}})};
  if (const LowerBound* const bound = growth_bound(record.lower_bounds)) {
    section.rows.push_back(bound_row("growth bound", bound->ios, "I/Os", bound->source));
    section.checks.push_back({"growth bound", growth_sentence(record, *bound)});
  }
  const LowerBound& best = record.lower_bounds.front();
  section.rows.push_back(bound_row("lower bound", best.ios, "I/Os", record.source_of(best)));
  section.checks.push_back({"lower bound", lower_bound_sentence(record, best)});
  const std::string skipped = record.certificate_skipped.value_or("");
  section.checks.push_back({.label = "certificate", .sentence = skipped, .brief = skipped});
  return section;
}

}  // namespace

Measure lower_bound_measure() {
  return standard_measure("lower-bounds", lower_bound_section, find_lower_bounds);
}

}  // namespace tandem::experiments::detail
