#include <tandem/experiments/report/verdict_tables.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <set>

namespace tandem::experiments::detail {
namespace {

using enum Table::Kind;

std::string exponent_text(std::optional<Slope> slope) {
  const auto text = [](double x) { return with_decimals(std::round(x * 1000) / 1000, 3); };
  return !slope                   ? ""
         : slope->margin < 0.0005 ? text(slope->value)
                                  : fmt::format("{} ± {}", text(slope->value), text(slope->margin));
}

std::string evidence_text(Evidence evidence) {
  return std::array{"passes", "unsettled", "fails"}.at(static_cast<std::size_t>(evidence));
}

void add_range(std::vector<std::string>& row, const RatioRange& range) {
  for (const double ratio : {range.least, range.most})
    row.push_back(range.count == 0 ? ""
                  : ratio < 1e6    ? with_decimals(ratio, 2)
                                   : fmt::format("{:.2e}", ratio));
}

std::string kind_of(const Judgement& bound) { return bound.as_stated ? "stated" : "as built"; }

std::string setting_text(const RowLine& line) {
  Parameters fixed = setting_for_time(line);
  fixed.erase("seed");
  return describe(fixed);
}

std::string axis_value(double x) {
  return x > 1 && std::abs(x / std::round(x) - 1) < 1e-12 ? with_decimals(x, 0)
                                                          : fmt::format("{:g}", x);
}

/// Why a line settles nothing, and what would.
std::string advice_on_line(const Fit& fit) {
  if (fit.lacks_seeds) {
    return fmt::format(
        "Its counts follow the seed. To settle it, run each point with {} seeds or more, as in "
        "seed = [1, 2, 3, 4, 5, 6, 7, 8].",
        fewest_seeds);
  }
  const std::string& axis = fit.line->axis;
  const StoredRecord& row = *fit.line->rows.back();
  const std::string remedy =
      axis == "size" ? fmt::format("sweep the size in steps of 2 or 4 times, up to {} or beyond",
                                   axis_value(std::exp2(std::ceil(std::log2(fit.to) - 1e-9) +
                                                        (has_random_counts(row) ? 2 : 7))))
                     : fmt::format("sweep {} in steps of 2 or 4 times, at a far larger size", axis);
  return fmt::format(
      "From {} = {} to {}, the ratio of the {} has the slope {}, which start-up terms{} can cause. "
      "To settle it, {}, into a new folder{}.",
      axis, axis_value(fit.from), axis_value(fit.to),
      fit.worst_of.substr(0, fit.worst_of.find(',')), exponent_text(fit.worst),
      has_random_counts(row) ? ", padding or chance" : " or padding", remedy,
      has_random_counts(row) ? " and with more seeds"
                             : "; count-only = true makes that quick where the algorithm has it");
}

/// Of `count(row)` in the size, over the upper half of one line of the variant: the longest of
/// those with fewest options.
std::optional<Slope> size_exponent(const std::vector<RowLine>& lines, const std::string& variant,
                                   tcu::Count (*count)(const StoredRecord&)) {
  const auto merit = [](const RowLine& line) {
    return std::pair(-std::ssize(line.fixed), line.rows.size());
  };
  const RowLine* best = nullptr;
  for (const RowLine& line : lines) {
    if (line.variant == variant && line.axis == "size" && tests_transfer(*line.rows.front()) &&
        (best == nullptr || merit(line) > merit(*best))) {
      best = &line;
    }
  }
  if (best == nullptr) return std::nullopt;
  Trend::Samples samples;
  for (const StoredRecord* row : best->rows) {
    if (tests_transfer(*row)) samples[best->x(*row)] = {static_cast<double>(count(*row))};
  }
  const Trend trend(samples);
  return trend.is_long_enough() ? trend.slope() : std::nullopt;
}

}  // namespace

std::string advice_on(const Claim& claim) {
  for (const Judgement& bound : claim.bounds) {
    if (claim.verdict() == Verdict::inconclusive && bound.evidence() == Evidence::unsettled)
      return advice_on_line(*bound.worst_fit());
  }
  return "";
}

Table verdict_table(const std::vector<Claim>& claims) {
  Table table{
      {{"claim", group},
       {"algorithm", group},
       {"verdict", group},
       {"bound"},
       {"points", number},
       {"time/bound", number, "least"},
       {"time/bound", number, "most"},
       {"worst slope", number},
       {"of"},
       {"along"},
       {"rule"},
       {"what would settle it"}},
      {},
      fmt::format(
          "Time is the TCU's, and a bound has every constant taken as 1. A bound passes if, on the "
          "upper half of every axis, the log-log slope of measured/bound is at most {0} for the "
          "calls, the unit time without latency and the CPU time; the calls do not drift up at "
          "every point, by more than {1} times in all; and for a Θ bound, the slope of the time is "
          "at least −{0}. It fails only on growth that start-up terms and padding cannot explain. "
          "A ± is for 99% confidence, over seeds. Theorem 12 is checked at every point: its ratio "
          "is the weak time over F/4, for a lower bound of F I/Os, and must be at least 1.",
          slope_limit, drift_limit)};
  for (const Claim& claim : claims) {
    for (const Judgement& bound : claim.bounds) {
      auto& row = table.rows.emplace_back(
          std::vector{claim.source, claim.variant, std::string(name_of(claim.verdict())),
                      kind_of(bound), with_commas(bound.ratio.count)});
      add_range(row, bound.ratio);
      const Fit* const worst = bound.worst_fit();
      row.insert(row.end(),
                 {worst == nullptr ? "" : exponent_text(worst->worst),
                  worst == nullptr ? "" : std::string(worst->worst_of),
                  worst == nullptr ? "" : worst->line->axis,
                  bound.violations > 0 ? fmt::format("violated {} times", bound.violations)
                  : bound.implied      ? "implied"
                                       : evidence_text(bound.evidence()),
                  &bound == &claim.bounds.front() ? advice_on(claim) : ""});
    }
  }
  return table;
}

Table control_table(const std::vector<Claim>& claims) {
  Table table{
      {{"claim"}, {"algorithm"}, {"control"}, {"rule"}},
      {},
      "Each control is a bound that is slightly too small, judged on the same rows. Where one "
      "passes, the sweep cannot tell the claim from a false one, or the claim has slack."};
  for (const Claim& claim : claims) {
    const std::optional<Claim::Control> control = claim.control();
    if (!control) continue;
    table.rows.push_back({claim.source, claim.variant,
                          control->fit == nullptr
                              ? fmt::format("I/Os ≤ {} × weak time", control_ios_per_step)
                              : fmt::format("the bound {} over {}^{}",
                                            control->of->as_stated ? "as stated" : "as built",
                                            control->fit->line->axis, control_exponent),
                          evidence_text(control->evidence)});
  }
  return table;
}

Table exponent_table(const std::vector<Claim>& claims) {
  Table table{
      {{"claim", group}, {"algorithm", group}, {"bound"}, {"formula", formula}},
      {},
      "Exponents of the TCU time, fitted to the counts and to the claimed bound on the same "
      "points: the upper half of the line on which the bound fares worst. The size is that "
      "of --size, and the steps are the stencil's k."};
  const std::vector<std::string> axes{"size", "m", "latency", "steps"};
  for (const std::string& axis : axes)
    table.columns.insert(table.columns.end(),
                         {{axis, number, "fitted"}, {axis, number, "claimed"}});
  for (const Claim& claim : claims) {
    for (const Judgement& bound : claim.bounds) {
      if (bound.fits.empty()) continue;
      auto& row = table.rows.emplace_back(
          std::vector{claim.source, claim.variant, kind_of(bound), bound.formula});
      for (const std::string& axis : axes) {
        const Fit* const fit = bound.worst_fit(axis);
        row.push_back(fit == nullptr ? "" : exponent_text(fit->fitted));
        row.push_back(fit == nullptr ? "" : exponent_text(fit->claimed));
      }
    }
  }
  return table;
}

Table slope_table(const std::vector<Claim>& claims) {
  Table table{{{"claim", group},
               {"algorithm", group},
               {"bound", group},
               {"axis"},
               {"from", number},
               {"to", number},
               {"with"},
               {"calls", number, "slope"},
               {"unit time", number, "slope"},
               {"CPU time", number, "slope"},
               {"time", number, "slope"},
               {"rule"}},
              {},
              "Every line that a verdict rests on: its upper half, and the log-log slopes of "
              "measured/bound there."};
  for (const Claim& claim : claims) {
    for (const Judgement& bound : claim.bounds) {
      for (const Fit& fit : bound.fits) {
        table.rows.push_back({claim.source, claim.variant, kind_of(bound), fit.line->axis,
                              axis_value(fit.from), axis_value(fit.to), setting_text(*fit.line),
                              exponent_text(fit.calls), exponent_text(fit.unit),
                              exponent_text(fit.cpu), exponent_text(fit.total),
                              evidence_text(fit.evidence)});
      }
    }
    table.part();
  }
  return table;
}

Table transfer_table(const Runs& rows, const std::vector<RowLine>& lines) {
  std::map<std::string, std::array<RatioRange, 3>> ranges;
  std::map<std::string, std::set<std::string>> sources;
  for (const StoredRecord* row : rows) {
    if (!tests_transfer(*row)) continue;
    sources[variant_of(*row)].insert(bound_source_of(*row));
    auto& [to_bound, to_time, to_time_bound] = ranges[variant_of(*row)];
    const auto ios = static_cast<double>(row->count("em/ios"));
    to_bound.add(ios, static_cast<double>(lower_bound_of(*row)));
    to_time.add(ios, static_cast<double>(row->count("weak/time")));
    to_time_bound.add(static_cast<double>(row->count("weak/time")),
                      static_cast<double>(row->count("time_lower_bound/time")));
  }
  Table table{{{"algorithm"},
               {"points", number},
               {"I/Os/bound", number, "least"},
               {"I/Os/bound", number, "most"},
               {"I/Os/weak time", number, "most"},
               {"weak time/bound", number, "least"},
               {"weak time", number, "exponent"},
               {"I/Os", number, "exponent"},
               {"lower bound", number, "exponent"},
               {"growth bound", number, "exponent"},
               {"bound from"}},
              {},
              "Theorem 12 at M = 3m and B = 1: it needs I/Os/bound ≥ 1 and I/Os/weak time ≤ 4. The "
              "bound on the weak time is the larger of the direct and the transferred one. The "
              "exponents are those of the size, where five sizes span a factor of 16. A growth "
              "bound has no known constant."};
  for (const auto& [variant, range] : ranges) {
    auto& row = table.rows.emplace_back(std::vector{variant, with_commas(range[0].count)});
    add_range(row, range[0]);
    row.push_back(fmt::format("{:.2f}", range[1].most));
    row.push_back(range[2].count > 0 ? with_decimals(range[2].least, 2) : "");
    for (const auto count :
         {+[](const StoredRecord& x) { return x.count("weak/time"); },
          +[](const StoredRecord& x) { return x.count("em/ios"); },
          +[](const StoredRecord& x) { return lower_bound_of(x); },
          +[](const StoredRecord& x) { return growth_bound_of(x).value_or(0); }}) {
      row.push_back(exponent_text(size_exponent(lines, variant, count)));
    }
    row.push_back(joined(sources[variant], "; "));
  }
  return table;
}

}  // namespace tandem::experiments::detail
