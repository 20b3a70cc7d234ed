#include <tandem/experiments/report/run_tables.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace tandem::experiments::detail {
namespace {

using Kind = Table::Kind;
using Cells = std::vector<std::string>;

std::string unit_of(const Runs& headline) {
  if (headline.empty()) return "";
  return fmt::format("m = {} and ℓ = {}", with_commas(headline.front()->count("m")),
                     with_commas(headline.front()->count("latency")));
}

}  // namespace

Runs headline_rows(const Runs& rows) {
  const auto merit = [](const StoredRecord& row) {
    return std::tuple(row.flag("verified").has_value(), row.has("tcu") && tests_transfer(row),
                      policy_of(row) == Policy::theorem);
  };
  std::tuple<bool, bool, bool> best;
  for (const StoredRecord* row : rows) best = std::max(best, merit(*row));

  std::map<std::pair<tcu::Count, tcu::Count>, std::map<std::string, const StoredRecord*>> by_unit;
  for (const StoredRecord* row : rows) {
    if (merit(*row) != best) continue;
    const StoredRecord*& largest =
        by_unit[{row->count("m"), row->count("latency")}][variant_of(*row)];
    if (largest == nullptr || largest->count("input/words") < row->count("input/words"))
      largest = row;
  }
  Runs headline;
  for (const auto& [unit, variants] : by_unit) {
    if (variants.size() < headline.size()) continue;
    headline.clear();
    for (const auto& variant : variants) headline.push_back(variant.second);
  }
  return headline;
}

Table headline_table(const Runs& headline) {
  const bool theorem = std::all_of(headline.begin(), headline.end(),
                                   [](const auto* x) { return tests_transfer(*x); });
  return table_of_runs(run_columns(headline),
                       "tcu_time,weak_time,ios,lower_bound,ios_ratio,bound_source,weak_ratio",
                       fmt::format("Each algorithm's largest run at {}{}. {}", unit_of(headline),
                                   theorem ? ", with M = 3m and B = 1" : "",
                                   !headline.empty() && headline.front()->flag("verified")
                                       ? "Every answer was verified."
                                       : "No answer was verified."));
}

Table size_table(const Runs& rows) {
  std::map<std::string, std::set<std::string>> algorithms;
  for (const StoredRecord* row : rows) {
    if (!row->text("input/generated").empty())
      algorithms[row->text("input/generated")].insert(row->text("algorithm"));
  }
  Table table{{{"algorithm"}, {"a size N generates"}}, {}, "What the sizes stand for."};
  for (const auto& [generated, names] : algorithms)
    table.rows.push_back({joined(names, ", "), generated});
  std::sort(table.rows.begin(), table.rows.end());
  return table;
}

std::array<double, 3> shares_of(const tcu::Cost& cost, const StoredRecord& whole) {
  const double percent = std::max(static_cast<double>(whole.count("tcu/time")), 1.0) / 100;
  const tcu::Count latency = tcu::exact_product(cost.calls, whole.count("latency"));
  return {static_cast<double>(cost.unit_time - latency) / percent,
          static_cast<double>(latency) / percent, static_cast<double>(cost.cpu_time) / percent};
}

Table breakdown_table(const Runs& headline) {
  Table table{
      {{"algorithm", Kind::group},
       {"phase"},
       {"calls", Kind::number},
       {"time", Kind::number, "steps"},
       {"streaming", Kind::number, "%"},
       {"latency", Kind::number, "%"},
       {"CPU", Kind::number, "%"}},
      {},
      fmt::format("Where the TCU time of the headline runs goes, at {}. Streaming is the unit "
                  "time without latency. Shares are of the whole run.",
                  unit_of(headline))};
  for (const StoredRecord* row : headline) {
    if (!row->has("tcu")) continue;
    const auto add_part = [&](const std::string& name, const tcu::Cost& cost) {
      Cells& cells = table.rows.emplace_back(
          Cells{variant_of(*row), name, with_commas(cost.calls), with_commas(cost.time())});
      for (const double share : shares_of(cost, *row))
        cells.push_back(fmt::format("{:.1f}", share));
    };
    add_part("all", tcu_cost_of(*row));
    for (const auto& phase : tcu_phases_of(*row)) {
      if (row->length("tcu/phases") > 1)
        add_part(phase.name.empty() ? "other" : phase.name, phase.cost);
    }
    table.part();
  }
  return table;
}

Table run_table(const std::vector<RunColumn>& columns) {
  return table_of_runs(columns,
                       "m,latency,calls,unit_time,cpu_time,tcu_time,time_bound,weak_time,memory,"
                       "ios,lower_bound,verified,time_bound_source,bound_source",
                       "Every run. The time bound is the one that the algorithm attains, with "
                       "every constant taken as 1, where it applies. A run that is not verified "
                       "was counted without data, or its verifier could not tell.");
}

Table short_run_table(const std::vector<RunColumn>& columns) {
  return table_of_runs(columns,
                       "m,latency,tcu_time,weak_time,ios,lower_bound,bound_source,verified",
                       "Every run. One that is not verified was counted without data, or its "
                       "verifier could not tell.");
}

Table policy_table(const Runs& rows) {
  std::vector<Table::Column> columns;
  std::set<std::string_view> others;
  for (const StoredRecord* row : rows) {
    if (policy_of(*row) > Policy::opt) others.insert(name_of(policy_of(*row)));
  }
  std::vector<std::string_view> policies(policy_names.begin(), policy_names.end());
  policies.insert(policies.end(), others.begin(), others.end());
  columns.reserve(policies.size());
  for (const std::string_view policy : policies)
    columns.push_back({"I/Os", Kind::number, std::string(policy)});
  columns.insert(columns.end(), {{"lower bound", Kind::number, "theorem"},
                                 {"lower bound", Kind::number, "paging"},
                                 {"bound from", Kind::text, "theorem"},
                                 {"bound from", Kind::text, "paging"},
                                 {"latency", Kind::number, "steps"}});

  std::vector<StoredRecord> points;
  std::vector<Cells> cells;
  for (const auto& group : differing_only_in([](Parameters& x) { x.erase("policy"); }, rows)) {
    std::map<std::string_view, std::string> ios;
    Cells bounds(4);
    StoredRecord point;
    for (const StoredRecord* row : group) {
      if (!row->has("em")) continue;
      ios[name_of(policy_of(*row))] = with_commas(row->count("em/ios"));
      const std::size_t paging = policy_of(*row) == Policy::theorem ? 0 : 1;
      bounds[paging] = with_commas(lower_bound_of(*row));
      bounds[2 + paging] = bound_source_of(*row);
      point = *row;
    }
    if (ios.size() < 2) continue;
    Cells& figures = cells.emplace_back();
    for (const std::string_view policy : policies) figures.push_back(ios[policy]);
    figures.insert(figures.end(), bounds.begin(), bounds.end());
    figures.push_back(with_commas(point.count("latency")));
    for (const char* name : {"policy", "memory"}) point.parameters.erase(name);
    points.push_back(point);
  }
  Runs labelled(points.size());
  std::ranges::transform(points, labelled.begin(), [](const StoredRecord& x) { return &x; });
  Table table = table_of_runs(run_columns(labelled), "m,memory",
                              "The I/Os of each point that ran under several policies. Under "
                              "paging, the bound allows for the CPU's three registers.",
                              false);
  table.columns.insert(table.columns.end(), columns.begin(), columns.end());
  for (std::size_t k = 0; k < cells.size(); ++k)
    table.rows[k].insert(table.rows[k].end(), cells[k].begin(), cells[k].end());
  return table;
}

Table failure_table(const std::vector<StoredRecord>& rows) {
  Table table{{{"point", Kind::group}, {"exit status", Kind::number}, {"cause"}},
              {},
              "Points that failed. They are in no plot and in no table of costs."};
  for (const StoredRecord& row : rows) {
    for (const std::string& failure : row.texts("failures"))
      table.rows.push_back({row.name(), std::to_string(row.status()), failure});
  }
  return table;
}

}  // namespace tandem::experiments::detail
