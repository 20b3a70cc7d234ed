#include <tandem/experiments/report/verdict.hpp>
#include <tandem/reductions/bounds/transfer.hpp>

#include <cmath>
#include <tuple>

namespace tandem::experiments::detail {
namespace {

/// With less than this, a slope says more of a small input than of the bound.
constexpr std::size_t fewest_points = 5;
constexpr std::size_t fewest_upper_points = 3;
constexpr double least_span = 16;

/// A bound at one row.
struct Reading {
  double x = 0;
  TimeBound bound;
  /// The time is claimed to be at least the bound, with the constant 1.
  bool from_below = false;
  double calls = 0, unit = 0, cpu = 0, time = 0, bound_time = 0;
};

/// The bounds that apply to the row. A Θ bound on a classical product is also claimed optimal.
std::vector<Reading> readings_of(const Row& row) {
  std::vector<Reading> readings;
  for (const TimeBound& bound : row.bounds) {
    const auto cost = cost_under(bound, row);
    if (!cost || !bound.applies || bound.rest <= 0) continue;
    const tcu::Count latency = tcu::exact_product(cost->calls, row.latency);
    readings.push_back({.bound = bound,
                        .calls = static_cast<double>(cost->calls),
                        .unit = static_cast<double>(cost->unit_time - latency),
                        .cpu = static_cast<double>(cost->cpu_time),
                        .time = static_cast<double>(cost->time()),
                        .bound_time = bound.value(row.latency)});
    if (!bound.tight || !row.unit_bounds) continue;
    Reading optimal = readings.back();
    optimal.from_below = true;
    optimal.bound.source += ", optimal";
    optimal.bound.formula = "Ω(W/√m + ℓE/m) for W products, E entries of B";
    optimal.bound.calls = static_cast<double>(row.unit_bounds->calls);
    optimal.bound.rest = static_cast<double>(row.unit_bounds->unit_time);
    optimal.bound_time = optimal.bound.value(row.latency);
    readings.push_back(optimal);
  }
  return readings;
}

/// A bound without ℓ allows a constant number of calls.
double ratio_of_calls(const Reading& reading) {
  return reading.calls / (reading.bound.calls > 0 ? reading.bound.calls : 1);
}

// Times are not held to this: their terms of lower order drift as a bound's validity ends.
bool calls_drift(const std::vector<Reading>& readings) {
  const auto does_not_rise = [](const Reading& x, const Reading& next) {
    return ratio_of_calls(next) <= ratio_of_calls(x);
  };
  return std::adjacent_find(readings.begin(), readings.end(), does_not_rise) == readings.end() &&
         ratio_of_calls(readings.back()) > drift_limit * ratio_of_calls(readings.front());
}

std::optional<Fit> fit_of(const RowLine& line, std::vector<Reading> readings) {
  if (readings.size() < fewest_points || readings.back().x < least_span * readings.front().x)
    return std::nullopt;
  const double middle = std::sqrt(readings.front().x * readings.back().x) * (1 - 1e-9);
  std::erase_if(readings, [&](const Reading& reading) { return reading.x < middle; });
  if (readings.size() < fewest_upper_points) return std::nullopt;

  const auto slope = [&](double (*y)(const Reading&)) {
    std::vector<std::pair<double, double>> pairs;
    pairs.reserve(readings.size());
    for (const Reading& reading : readings) pairs.emplace_back(reading.x, y(reading));
    return log_log_slope(pairs);
  };
  Fit fit;
  fit.line = &line;
  fit.from = readings.front().x;
  fit.to = readings.back().x;
  fit.calls = slope(ratio_of_calls);
  fit.unit = slope([](const Reading& r) { return r.unit / r.bound.rest; });
  fit.cpu = slope([](const Reading& r) { return r.cpu / r.bound.rest; });
  fit.total = slope([](const Reading& r) { return r.time / r.bound_time; });
  fit.fitted = slope([](const Reading& r) { return r.time; });
  fit.claimed = slope([](const Reading& r) { return r.bound_time; });

  double excess = -std::numeric_limits<double>::infinity();
  const auto weigh = [&](std::string_view name, std::optional<double> found, double sign) {
    if (!found || sign * *found <= excess) return;
    std::tie(excess, fit.worst, fit.worst_of) = std::tuple(sign * *found, *found, name);
  };
  weigh("calls", fit.calls, 1);
  weigh("unit time", fit.unit, 1);
  weigh("CPU time", fit.cpu, 1);
  if (readings.front().bound.tight) weigh("time", fit.total, -1);
  fit.passes = excess <= slope_limit;
  if (fit.passes && calls_drift(readings))
    std::tie(fit.passes, fit.worst, fit.worst_of) =
        std::tuple(false, fit.calls.value_or(0), "calls, drifting");
  return fit;
}

/// The source, the variant, whether it is a correction, and the formula.
using BoundKey = std::tuple<std::string, std::string, bool, std::string>;

BoundKey key_of(const Row& row, const TimeBound& bound) {
  return {bound.source, variant_of(row), !bound.as_stated, bound.formula};
}

std::map<BoundKey, Judgement> judgements_of(const std::vector<const Row*>& rows) {
  std::map<BoundKey, Judgement> judgements;
  for (const Row* row : rows) {
    for (const Reading& reading : readings_of(*row)) {
      Judgement& judgement = judgements[key_of(*row, reading.bound)];
      judgement.formula = reading.bound.formula;
      judgement.as_stated = reading.bound.as_stated;
      judgement.ratio.add(reading.time, reading.bound_time);
      if (reading.from_below &&
          (reading.calls < reading.bound.calls || reading.unit < reading.bound.rest)) {
        ++judgement.violations;
      }
    }
  }
  return judgements;
}

void add_fits(const RowLine& line, std::map<BoundKey, Judgement>& judgements) {
  if (line.axis == "files" || line.axis == "memory" || line.axis == "block") return;
  std::map<BoundKey, std::vector<Reading>> readings;
  for (const Row* row : line.rows) {
    for (Reading& reading : readings_of(*row)) {
      reading.x = line.x(*row);
      if (reading.x > 0) readings[key_of(*row, reading.bound)].push_back(reading);
    }
  }
  for (const auto& [key, along] : readings) {
    if (const auto fit = fit_of(line, along)) judgements.at(key).fits.push_back(*fit);
  }
}

void mark_implied(const std::vector<const Row*>& rows, std::map<BoundKey, Judgement>& judgements) {
  std::map<BoundKey, bool> covered;
  for (const Row* row : rows) {
    const std::vector<Reading> readings = readings_of(*row);
    for (const Reading& reading : readings) {
      const TimeBound& bound = reading.bound;
      const auto is_sharper = [&](const Reading& other) {
        const auto found = judgements.find(key_of(*row, other.bound));
        return other.bound.source == bound.source && other.bound.calls <= bound.calls &&
               other.bound.rest <= bound.rest && found != judgements.end() &&
               found->second.passes();
      };
      bool& everywhere = covered.try_emplace(key_of(*row, bound), !bound.tight).first->second;
      everywhere = everywhere && std::any_of(readings.begin(), readings.end(), is_sharper);
    }
  }
  for (auto& [key, judgement] : judgements)
    judgement.implied = !judgement.passes() && covered.at(key);
}

/// Theorems come first, and Theorem 2 before Theorem 10.
auto place_of(const Claim& claim) {
  const std::size_t digits =
      std::min(claim.source.find_first_of("0123456789"), claim.source.size());
  const std::string kind = claim.source.substr(0, digits);
  return std::tuple(kind != "Theorem ", kind, std::strtol(&claim.source[digits], nullptr, 10),
                    claim.source, claim.variant);
}

/// Its constant is known, so each row is checked, and no slope is needed.
Claim transfer_claim(const std::vector<const Row*>& rows) {
  Judgement transfer;
  transfer.formula = "Ω(F) for a lower bound of F I/Os";
  for (const Row* row : rows) {
    if (!row->tests_transfer()) continue;
    transfer.ratio.add(static_cast<double>(row->on_weak->total.time()),
                       static_cast<double>(reductions::implied_weak_time(row->lower_bound)));
    const reductions::Transfer chain{row->lower_bound, row->on_em->total.ios(),
                                     row->on_weak->total.time()};
    if (chain.holds() != true) ++transfer.violations;
  }
  return {"Theorem 12", "all", {transfer}};
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  return verdict == Verdict::holds                ? "holds"
         : verdict == Verdict::holds_as_corrected ? "holds as corrected"
                                                  : "does not hold";
}

bool Judgement::passes() const {
  return violations == 0 &&
         (implied || std::all_of(fits.begin(), fits.end(), std::mem_fn(&Fit::passes)));
}

Verdict Claim::verdict() const {
  // Several bounds of one kind are the cases of one statement, such as square and not square.
  const auto all_pass = [&](bool as_stated) {
    const auto is_of_kind = [&](const Judgement& bound) { return bound.as_stated == as_stated; };
    return std::any_of(bounds.begin(), bounds.end(), is_of_kind) &&
           std::all_of(bounds.begin(), bounds.end(), [&](const Judgement& bound) {
             return !is_of_kind(bound) || bound.passes();
           });
  };
  return all_pass(true)    ? Verdict::holds
         : all_pass(false) ? Verdict::holds_as_corrected
                           : Verdict::does_not_hold;
}

std::optional<tcu::Cost> cost_under(const TimeBound& bound, const Row& row) {
  if (!row.on_tcu) return std::nullopt;
  if (bound.phase.empty()) return row.on_tcu->total;
  for (const auto& phase : row.on_tcu->phases) {
    if (phase.name == bound.phase) return phase.cost;
  }
  return std::nullopt;
}

std::vector<Claim> judge(const std::vector<const Row*>& rows, const std::vector<RowLine>& lines) {
  std::map<BoundKey, Judgement> judgements = judgements_of(rows);
  for (const RowLine& line : lines) add_fits(line, judgements);
  std::erase_if(judgements, [](const auto& entry) { return entry.second.fits.empty(); });
  mark_implied(rows, judgements);

  std::vector<Claim> claims;
  for (const auto& [key, judgement] : judgements) {
    const auto& [source, variant, corrected, formula] = key;
    if (claims.empty() || claims.back().source != source || claims.back().variant != variant)
      claims.push_back({source, variant, {}});
    claims.back().bounds.push_back(judgement);
  }
  if (const Claim transfer = transfer_claim(rows); transfer.bounds.front().ratio.count > 0)
    claims.push_back(transfer);
  std::sort(claims.begin(), claims.end(),
            [](const Claim& x, const Claim& y) { return place_of(x) < place_of(y); });
  return claims;
}

}  // namespace tandem::experiments::detail
