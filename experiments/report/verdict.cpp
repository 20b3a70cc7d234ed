#include <tandem/experiments/report/verdict.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/reductions/bounds/transfer.hpp>

#include <array>
#include <tuple>

namespace tandem::experiments::detail {
namespace {

/// The source, the variant, whether it is a correction, and the formula.
using BoundKey = std::tuple<std::string, std::string, bool, std::string>;

BoundKey key_of(const StoredRecord& row, const TimeBound& bound) {
  return {bound.source, variant_of(row), !bound.as_stated, bound.formula};
}

std::map<BoundKey, Judgement> judgements_of(const Runs& rows) {
  std::map<BoundKey, Judgement> judgements;
  for (const StoredRecord* row : rows) {
    for (const BoundReading& reading : readings_of(*row)) {
      Judgement& judgement = judgements[key_of(*row, reading.bound)];
      judgement.formula = reading.bound.formula;
      judgement.phase = reading.bound.phase;
      if (judgement.reason.empty()) judgement.reason = reading.bound.reason;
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

/// Lines that differ in nothing that can change a TCU's counts, or in the seed, count as one.
void add_fits(const std::vector<RowLine>& lines, std::map<BoundKey, Judgement>& judgements) {
  std::map<std::tuple<BoundKey, std::string, Parameters>, std::pair<const RowLine*, Readings>>
      groups;
  for (const RowLine& line : lines) {
    if (line.axis == "files" || line.axis == "memory" || line.axis == "block" ||
        line.axis == "units")
      continue;
    Parameters setting = setting_for_time(line);
    const auto seed = setting.extract("seed");
    for (const StoredRecord* row : line.rows) {
      for (const BoundReading& reading : readings_of(*row)) {
        auto& [longest, readings] = groups[{key_of(*row, reading.bound), line.axis, setting}];
        if (longest == nullptr || longest->rows.size() < line.rows.size()) longest = &line;
        readings[line.x(*row)].emplace(seed && has_random_counts(*row) ? seed.mapped() : "",
                                       reading);
      }
    }
  }
  for (const auto& [key, group] : groups) {
    if (const auto fit = fit_of(*group.first, group.second))
      judgements.at(std::get<BoundKey>(key)).fits.push_back(*fit);
  }
}

/// Whether `other` passes on the same line, further from its start-up: at a larger size, or along
/// the size on a smaller unit.
bool settles(const Fit& other, const Fit& fit) {
  if (other.evidence != Evidence::passes || other.line->axis != fit.line->axis) return false;
  const bool along_size = fit.line->axis == "size";
  const char* const name = along_size ? "m" : "size";
  Parameters ours = setting_for_time(*fit.line);
  Parameters theirs = setting_for_time(*other.line);
  const auto our = ours.extract(name);
  const auto their = theirs.extract(name);
  for (Parameters* setting : {&ours, &theirs}) setting->erase("seed");
  return our && their && ours == theirs && other.to >= fit.to &&
         (parse_real(their.mapped()) < parse_real(our.mapped())) == along_size;
}

void mark_implied(const Runs& rows, std::map<BoundKey, Judgement>& judgements) {
  std::map<BoundKey, bool> covered;
  for (const StoredRecord* row : rows) {
    const std::vector<BoundReading> readings = readings_of(*row);
    for (const BoundReading& reading : readings) {
      const TimeBound& bound = reading.bound;
      const auto is_sharper = [&](const BoundReading& other) {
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
Claim transfer_claim(const Runs& rows) {
  Judgement transfer;
  transfer.formula = "Ω(F) for a lower bound of F I/Os";
  for (const StoredRecord* row : rows) {
    if (!tests_transfer(*row)) continue;
    transfer.ratio.add(static_cast<double>(row->count("weak/time")),
                       static_cast<double>(reductions::implied_weak_time(lower_bound_of(*row))));
    const reductions::Transfer chain{lower_bound_of(*row), row->count("em/ios"),
                                     row->count("weak/time")};
    if (chain.holds() != true) ++transfer.violations;
    if (static_cast<double>(*chain.ios) >
        control_ios_per_step * static_cast<double>(*chain.weak_time))
      ++transfer.control_violations;
  }
  return {"Theorem 12", "all", {transfer}};
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  constexpr std::array names{"holds", "holds as corrected", "inconclusive", "does not hold"};
  return names.at(static_cast<std::size_t>(verdict));
}

Evidence Judgement::evidence() const {
  if (violations > 0) return Evidence::fails;
  const Fit* const worst = worst_fit();
  return implied || worst == nullptr ? Evidence::passes : worst->evidence;
}

const Fit* Judgement::worst_fit(std::string_view axis) const {
  const auto badness = [](const Fit& fit) {
    return std::pair(fit.evidence, fit.worst_of == "time" ? -fit.worst.value : fit.worst.value);
  };
  const Fit* worst = nullptr;
  for (const Fit& fit : fits) {
    if (!axis.empty() && fit.line->axis != axis) continue;
    if (worst != nullptr && badness(fit) <= badness(*worst)) continue;
    if (fit.evidence != Evidence::unsettled ||
        std::ranges::none_of(fits, [&](const Fit& other) { return settles(other, fit); }))
      worst = &fit;
  }
  return worst;
}

Verdict Claim::verdict() const {
  // Several bounds of one kind are the cases of one statement, such as square and not square.
  std::optional<Evidence> stated;
  std::optional<Evidence> corrected;
  for (const Judgement& bound : bounds) {
    std::optional<Evidence>& worst = bound.as_stated ? stated : corrected;
    worst = std::max(worst, std::optional(bound.evidence()));
  }
  if (stated == Evidence::passes) return Verdict::holds;
  if (stated == Evidence::unsettled || corrected == Evidence::unsettled)
    return Verdict::inconclusive;
  return corrected == Evidence::passes ? Verdict::holds_as_corrected : Verdict::does_not_hold;
}

std::optional<Claim::Control> Claim::control() const {
  const auto bound = std::ranges::find_if(bounds, &Judgement::passes);
  if (bound == bounds.end()) return std::nullopt;
  if (bound->fits.empty())
    return Control{&*bound, nullptr,
                   bound->control_violations > 0 ? Evidence::fails : Evidence::passes};
  const auto merit = [](const Fit& fit) {
    const bool grows = fit.line->axis != "latency" && fit.claimed->value > control_exponent;
    return std::tuple(grows, fit.line->axis == "size", fit.control);
  };
  const Fit& fit = *std::ranges::max_element(bound->fits, {}, merit);
  if (!std::get<0>(merit(fit))) return std::nullopt;
  return Control{&*bound, &fit, fit.control};
}

std::vector<Claim> judge(const Runs& rows, const std::vector<RowLine>& lines) {
  std::map<BoundKey, Judgement> judgements = judgements_of(rows);
  add_fits(lines, judgements);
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
