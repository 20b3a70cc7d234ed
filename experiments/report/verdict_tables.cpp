#include <tandem/experiments/formats/text.hpp>
#include <tandem/experiments/report/verdict_tables.hpp>

#include <fmt/format.h>

#include <cmath>

namespace tandem::experiments::detail {
namespace {

using enum Table::Kind;

std::string exponent_text(std::optional<double> slope) {
  return slope ? with_decimals(std::round(*slope * 1000) / 1000, 3) : "";
}

void add_range(std::vector<std::string>& row, const RatioRange& range) {
  for (const double ratio : {range.least, range.most})
    row.push_back(range.count == 0 ? ""
                  : ratio < 1e6    ? with_decimals(ratio, 2)
                                   : fmt::format("{:.2e}", ratio));
}

std::string kind_of(const Judgement& bound) { return bound.as_stated ? "stated" : "as built"; }

std::string setting_text(Parameters fixed) {
  fixed.erase("count-only");
  fixed.erase("machines");
  return describe(fixed);
}

std::string axis_value(double x) {
  return x == std::floor(x) ? with_decimals(x, 0) : fmt::format("{}", x);
}

/// The line along `axis` that the bound fares worst on, if there is one. Any axis will do for "".
const Fit* worst_fit(const Judgement& bound, std::string_view axis) {
  const auto badness = [](const Fit& fit) {
    return std::pair(!fit.passes, fit.worst_of == "time" ? -fit.worst : fit.worst);
  };
  const Fit* worst = nullptr;
  for (const Fit& fit : bound.fits) {
    if (!axis.empty() && fit.line->axis != axis) continue;
    if (worst == nullptr || badness(fit) > badness(*worst)) worst = &fit;
  }
  return worst;
}

/// Of `count(row)` in the size, over the upper half of one line of the variant: the longest of
/// those with fewest options.
std::optional<double> size_exponent(const std::vector<RowLine>& lines, const std::string& variant,
                                    tcu::Count (*count)(const Row&)) {
  const auto merit = [](const RowLine& line) {
    return std::pair(-std::ssize(line.fixed), line.rows.size());
  };
  const RowLine* best = nullptr;
  for (const RowLine& line : lines) {
    if (line.variant == variant && line.axis == "size" && line.rows.front()->tests_transfer() &&
        (best == nullptr || merit(line) > merit(*best))) {
      best = &line;
    }
  }
  if (best == nullptr) return std::nullopt;
  std::vector<std::pair<double, double>> pairs;
  for (const Row* row : std::span(best->rows).subspan((best->rows.size() - 1) / 2)) {
    if (row->tests_transfer()) pairs.emplace_back(best->x(*row), count(*row));
  }
  return log_log_slope(pairs);
}

}  // namespace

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
       {"rule"}},
      {},
      fmt::format(
          "Time is the TCU's, and a bound has every constant taken as 1. A bound passes if, on the "
          "upper half of every axis, the log-log slope of measured/bound is at most {0} for the "
          "calls, "
          "the unit time without latency and the CPU time; the calls do not drift up at every "
          "point, "
          "by more than {1} times in all; and for a Θ bound, the slope of the time is at least "
          "−{0}. "
          "Theorem 12 is checked at every point: its ratio is the weak time over F/4, for a lower "
          "bound of F I/Os, and must be at least 1.",
          slope_limit, drift_limit)};
  for (const Claim& claim : claims) {
    for (const Judgement& bound : claim.bounds) {
      auto& row = table.rows.emplace_back(
          std::vector{claim.source, claim.variant, std::string(name_of(claim.verdict())),
                      kind_of(bound), with_commas(bound.ratio.count)});
      add_range(row, bound.ratio);
      const Fit* const worst = worst_fit(bound, "");
      row.insert(row.end(),
                 {worst == nullptr ? "" : exponent_text(worst->worst),
                  worst == nullptr ? "" : std::string(worst->worst_of),
                  worst == nullptr ? "" : worst->line->axis,
                  bound.violations > 0 ? fmt::format("violated {} times", bound.violations)
                  : bound.implied      ? "implied"
                  : bound.passes()     ? "passes"
                                       : "fails"});
    }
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
        const Fit* const fit = worst_fit(bound, axis);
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
                              axis_value(fit.from), axis_value(fit.to),
                              setting_text(fit.line->fixed), exponent_text(fit.calls),
                              exponent_text(fit.unit), exponent_text(fit.cpu),
                              exponent_text(fit.total), fit.passes ? "passes" : "fails"});
      }
    }
    table.part();
  }
  return table;
}

Table transfer_table(const std::vector<const Row*>& rows, const std::vector<RowLine>& lines) {
  std::map<std::string, std::pair<RatioRange, RatioRange>> ranges;
  for (const Row* row : rows) {
    if (!row->tests_transfer()) continue;
    auto& [to_bound, to_time] = ranges[variant_of(*row)];
    const auto ios = static_cast<double>(row->on_em->total.ios());
    to_bound.add(ios, static_cast<double>(row->lower_bound));
    to_time.add(ios, static_cast<double>(row->on_weak->total.time()));
  }
  Table table{{{"algorithm"},
               {"points", number},
               {"I/Os/bound", number, "least"},
               {"I/Os/bound", number, "most"},

               {"I/Os/weak time", number, "most"},
               {"weak time", number, "exponent"},
               {"I/Os", number, "exponent"},
               {"lower bound", number, "exponent"},
               {"growth bound", number, "exponent"}},
              {},
              "Theorem 12 at M = 3m and B = 1: it needs I/Os/bound ≥ 1 and I/Os/weak time ≤ 4. The "
              "exponents are those of the size. A growth bound has no known constant."};
  for (const auto& [variant, range] : ranges) {
    auto& row = table.rows.emplace_back(std::vector{variant, with_commas(range.first.count)});
    add_range(row, range.first);
    row.push_back(fmt::format("{:.2f}", range.second.most));
    for (const auto count : {+[](const Row& x) { return x.on_weak->total.time(); },
                             +[](const Row& x) { return x.on_em->total.ios(); },
                             +[](const Row& x) { return x.lower_bound; },
                             +[](const Row& x) { return x.growth_bound.value_or(0); }}) {
      row.push_back(exponent_text(size_exponent(lines, variant, count)));
    }
  }
  return table;
}

}  // namespace tandem::experiments::detail
