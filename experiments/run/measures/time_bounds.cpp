// What is claimed of the TCU's time: the algorithm's bounds, the unit's, and the weak TCU's
// slowdown.
#include <tandem/experiments/run/measures/standard.hpp>

namespace tandem::experiments::detail {
namespace {

std::string time_bound_sentence(const Record& record, const TimeBound& bound) {
  std::string text = fmt::format("{}{}: {}, with every constant taken as 1.", bound.source,
                                 bound.as_stated ? "" : ", as built", bound.formula);
  if (!bound.applies) {
    text += fmt::format(" It assumes {}, so it does not apply here.", bound.assumes);
  } else if (record.on_tcu) {
    text += fmt::format(
        " The TCU time is {} that.",
        times(record.on_tcu->total.time(), bound.value(record.request.parameters.latency)));
  }
  return bound.reason.empty() ? text : text + " " + bound.reason;
}

std::string brief_of(const Record& record, const TimeBound& bound) {
  if (!bound.applies) return fmt::format("n/a, since it assumes {}", bound.assumes);
  const bool is_missed = bound.as_stated && !record.time_bounds.back().reason.empty();
  return fmt::format("{}{}{}{}", bound.source, bound.source.empty() ? "" : ": ", bound.formula,
                     is_missed ? ", which this algorithm is known to miss" : "");
}

const char* label_of(const TimeBound& bound) {
  if (bound.carried) return "carried bound";
  return !bound.as_stated ? "attained bound" : bound.of_paper ? "paper's bound" : "claimed bound";
}

Json time_bounds_json(const std::vector<TimeBound>& bounds, tcu::Count latency) {
  Json list = Json::array();
  for (const TimeBound& bound : bounds) {
    list.push_back({{"source", bound.source},
                    {"formula", bound.formula},
                    {"calls", bound.calls},
                    {"rest", bound.rest},
                    {"value", bound.value(latency)},
                    {"assumes", bound.assumes},
                    {"applies", bound.applies},
                    {"as_stated", bound.as_stated},
                    {"tight", bound.tight}});
    if (!bound.phase.empty()) list.back()["phase"] = bound.phase;
    if (!bound.reason.empty()) list.back()["reason"] = bound.reason;
    if (bound.carried) list.back()["carried"] = true;
  }
  return list;
}

Section claims_section(const Record& record) {
  const tcu::Count latency = record.request.parameters.latency;
  Section section{.json =
                      dumped({{"time_bounds", time_bounds_json(record.time_bounds, latency)},
                              {"phase_bounds", time_bounds_json(record.phase_bounds, latency)}})};
  for (const TimeBound& bound : record.time_bounds) {
    section.rows.push_back(bound_row(label_of(bound),
                                     bound.applies ? with_decimals(bound.value(latency), 0) : "n/a",
                                     "steps", bound.source));
    section.checks.push_back({.label = label_of(bound),
                              .sentence = time_bound_sentence(record, bound),
                              .brief = brief_of(record, bound)});
  }
  return section;
}

Section unit_section(const Record& record) {
  if (!record.unit_bounds) return {};
  const reductions::UnitBounds& bounds = *record.unit_bounds;
  const std::optional<bool> met = record.meets_unit_bounds();
  Section::Check check{
      "unit's bounds",
      fmt::format(
          "A classical product on the unit needs unit time ≥ {} scalar products/√m, and calls ≥ {} "
          "entries that it must hold/m{}",
          with_commas(bounds.product.scalar_products), with_commas(bounds.product.entries_of_b),
          met ? std::string(": ") + verdict_word(*met) : ".")};
  if (met == false) {
    check.failure = fmt::format(
        "the run is below the {} calls or the {} steps of unit time that a classical product on "
        "the "
        "unit needs: it forms its products elsewhere, or not all of them, or breaks the hypothesis "
        "that a word holds one operand or one partial sum",
        with_commas(bounds.calls), with_commas(bounds.unit_time));
  }
  return {.checks = {check},
          .rows = {{{"machine", check.label},
                    {"calls", bounds.calls},
                    {"unit_time", bounds.unit_time},
                    {"source", "direct count"}}},
          .place = "/unit_bounds",
          .json = dumped({{"calls", bounds.calls},
                          {"unit_time", bounds.unit_time},
                          {"proof", name_of(reductions::Proof::paper)},
                          {"holds", or_null(met)}})};
}

void compare_the_tcus(Runner& runner) {
  if (Record& x = runner.record(); x.on_tcu && x.on_weak)
    x.slowdown = {x.request.parameters, x.on_tcu->total.time(), x.on_weak->total.time()};
}

Section slowdown_section(const Record& record) {
  if (!record.slowdown) return {};
  const reductions::Slowdown& slowdown = *record.slowdown;
  const std::optional<bool> holds = slowdown.holds();
  Section::Check check{
      "slowdown", fmt::format("The weak time is {:.2f} times the TCU time. {}", slowdown.ratio(),
                              holds ? fmt::format("With ℓ ≤ m it must be at most 4 times: {}",
                                                  verdict_word(*holds))
                                    : "With ℓ > m no limit is claimed.")};
  if (holds == false) {
    check.failure =
        fmt::format("the weak time of {} steps is more than 4 × the TCU time of {}, although ℓ ≤ m",
                    with_commas(slowdown.weak_time), with_commas(slowdown.tcu_time));
  }
  return {.checks = {check},
          .place = "/slowdown",
          .json = dumped({{"ratio", slowdown.ratio()}, {"holds", or_null(holds)}})};
}

}  // namespace

std::vector<Measure> time_bound_measures() {
  return {standard_measure("time-bounds", claims_section),
          standard_measure("unit-bounds", unit_section),
          standard_measure("slowdown", slowdown_section, compare_the_tcus)};
}

}  // namespace tandem::experiments::detail
