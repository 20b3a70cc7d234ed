#include <tandem/experiments/report/fit.hpp>

#include <cmath>
#include <limits>

namespace tandem::experiments::detail {
namespace {

using Quantity = double (*)(const BoundReading&);

/// Of over/under, times x to that power.
Trend trend_of(const Readings& readings, Quantity over, Quantity under = nullptr,
               double power = 0) {
  Trend::Samples samples;
  for (const auto& [x, seeds] : readings) {
    for (const auto& [seed, reading] : seeds)
      samples[x].push_back(over(reading) / (under != nullptr ? under(reading) : 1) *
                           std::pow(x, power));
  }
  return Trend(samples);
}

/// A bound without ℓ allows a constant number of calls.
double allowed_calls(const BoundReading& r) { return r.bound.calls > 0 ? r.bound.calls : 1; }
double allowed_rest(const BoundReading& r) { return r.bound.rest; }
double allowed_time(const BoundReading& r) { return r.bound_time; }
double measured_time(const BoundReading& r) { return r.time; }

/// Judges the bound over x to that power.
void weigh(Fit& fit, const Readings& readings, double power) {
  auto worst = std::pair(Evidence::passes, -std::numeric_limits<double>::infinity());
  const auto add = [&](std::string_view name, const Trend& ratio, Quantity bound, double sign) {
    const std::optional<Slope> slope = ratio.slope();
    // Times are not held to the drift: their terms of lower order drift as a bound's validity ends.
    Evidence evidence = ratio.evidence(trend_of(readings, bound), name == "calls");
    // Two times share one bound. The smaller may only be catching up with it.
    const BoundReading& last = readings.rbegin()->second.begin()->second;
    if (name == (last.unit < last.cpu ? "unit time" : "CPU time") &&
        std::min(last.unit, last.cpu) < last.bound.rest)
      evidence = std::min(evidence, Evidence::unsettled);
    if (slope && std::pair(evidence, slope->value + slope->margin) > worst) {
      worst = {evidence, slope->value + slope->margin};
      fit.worst = {sign * slope->value, slope->margin};
      fit.worst_of =
          evidence != Evidence::passes && worst.second <= slope_limit ? "calls, drifting" : name;
    }
    return slope;
  };
  const auto from_above = [&](std::string_view name, Quantity count, Quantity bound) {
    return add(name, trend_of(readings, count, bound, power), bound, 1);
  };
  fit.calls = from_above(
      "calls", [](const BoundReading& r) { return r.calls; }, allowed_calls);
  fit.unit = from_above(
      "unit time", [](const BoundReading& r) { return r.unit; }, allowed_rest);
  fit.cpu = from_above(
      "CPU time", [](const BoundReading& r) { return r.cpu; }, allowed_rest);
  if (readings.begin()->second.begin()->second.bound.tight)
    add("time", trend_of(readings, allowed_time, measured_time, -power), allowed_time, -1);
  fit.evidence = worst.first;
}

}  // namespace

std::optional<tcu::Cost> cost_under(const TimeBound& bound, const StoredRecord& row) {
  if (!row.has("tcu")) return std::nullopt;
  if (bound.phase.empty()) return tcu_cost_of(row);
  for (const auto& phase : tcu_phases_of(row)) {
    if (phase.name == bound.phase) return phase.cost;
  }
  return std::nullopt;
}

std::vector<BoundReading> readings_of(const StoredRecord& row) {
  std::vector<BoundReading> readings;
  for (const TimeBound& bound : time_bounds_of(row)) {
    const auto cost = cost_under(bound, row);
    if (!cost || !bound.applies || bound.rest <= 0) continue;
    const tcu::Count latency = tcu::exact_product(cost->calls, row.count("latency"));
    readings.push_back({.bound = bound,
                        .calls = static_cast<double>(cost->calls),
                        .unit = static_cast<double>(cost->unit_time - latency),
                        .cpu = static_cast<double>(cost->cpu_time),
                        .time = static_cast<double>(cost->time()),
                        .bound_time = bound.value(row.count("latency"))});
    if (!bound.tight || !row.has("unit_bounds")) continue;
    BoundReading optimal = readings.back();
    optimal.from_below = true;
    optimal.bound.source += ", optimal";
    optimal.bound.formula = "Ω(W/√m + ℓE/m) for W products, E entries held";
    optimal.bound.calls = static_cast<double>(row.count("unit_bounds/calls"));
    optimal.bound.rest = static_cast<double>(row.count("unit_bounds/unit_time"));
    optimal.bound_time = optimal.bound.value(row.count("latency"));
    readings.push_back(optimal);
  }
  return readings;
}

std::optional<Fit> fit_of(const RowLine& line, const Readings& readings) {
  Fit fit;
  Readings judged = readings;
  if (has_random_counts(*line.rows.front())) {
    std::erase_if(judged, [](const auto& point) { return point.second.size() < fewest_seeds; });
    fit.lacks_seeds = !trend_of(judged, allowed_time).is_long_enough();
    if (fit.lacks_seeds) judged = readings;
  }
  const Trend bound = trend_of(judged, allowed_time);
  if (!bound.is_long_enough()) return std::nullopt;

  fit.line = &line;
  fit.from = bound.from();
  fit.to = bound.to();
  fit.total = trend_of(judged, measured_time, allowed_time).slope();
  fit.fitted = trend_of(judged, measured_time).slope();
  fit.claimed = bound.slope();
  weigh(fit, judged, control_exponent);
  fit.control = fit.evidence;
  weigh(fit, judged, 0);
  if (fit.lacks_seeds) fit.evidence = fit.control = Evidence::unsettled;
  return fit;
}

}  // namespace tandem::experiments::detail
