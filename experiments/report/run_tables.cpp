#include <tandem/experiments/print/section_tables.hpp>
#include <tandem/experiments/report/run_tables.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace tandem::experiments::detail {
namespace {

using Kind = Table::Kind;
using Cells = std::vector<std::string>;

std::string count_at(const StoredRecord& row, const char* path) {
  return row.has(path) ? with_commas(row.count(path)) : "";
}

std::string ratio_at(const StoredRecord& row, const char* path, tcu::Count bound) {
  if (!row.has(path) || bound == 0) return "";
  return with_decimals(static_cast<double>(row.count(path)) / static_cast<double>(bound), 2);
}

/// Removes a parameter, and gives it as a cell.
std::string take(Parameters& parameters, const std::string& name) {
  const auto node = parameters.extract(name);
  if (!node) return "";
  return name == "size" ? with_commas(parse_integer(node.mapped()).value_or(0)) : node.mapped();
}

/// The cells algorithm, files, size and options.
Cells identity_of(const StoredRecord& row) {
  Parameters setting = setting_of(row);
  setting.insert(row.measure_options.begin(), row.measure_options.end());
  for (const char* shown_elsewhere : {"m", "latency", "count-only", "machines"})
    setting.erase(shown_elsewhere);
  return {variant_of(row), take(setting, "files"), take(setting, "size"), describe(setting)};
}

Table table_of_runs(const std::vector<Table::Column>& figures, std::string caption) {
  Table table{
      {{"algorithm"}, {"files"}, {"size", Kind::number}, {"options"}}, {}, std::move(caption)};
  table.columns.insert(table.columns.end(), figures.begin(), figures.end());
  return table;
}

void add_run(Table& table, const StoredRecord& row, const Cells& figures) {
  Cells& cells = table.rows.emplace_back(identity_of(row));
  cells.insert(cells.end(), figures.begin(), figures.end());
}

Table with_counts_of_measures(Table table, const Runs& rows) {
  std::vector<std::vector<Section>> sections(rows.size());
  std::ranges::transform(rows, sections.begin(), &StoredRecord::added_sections);
  append_added_counts(table, sections);
  return table;
}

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
  Table table =
      table_of_runs({{"TCU time", Kind::number, "steps"},
                     {"weak time", Kind::number, "steps"},
                     {"I/Os", Kind::number},
                     {"lower bound", Kind::number, "I/Os"},
                     {"I/Os/bound", Kind::number},
                     {"bound from"},
                     {"weak time/bound", Kind::number}},
                    fmt::format("Each algorithm's largest run at {}{}. {}", unit_of(headline),
                                theorem ? ", with M = 3m and B = 1" : "",
                                !headline.empty() && headline.front()->flag("verified")
                                    ? "Every answer was verified."
                                    : "No answer was verified."));
  for (const StoredRecord* row : headline) {
    add_run(
        table, *row,
        {count_at(*row, "tcu/time"), count_at(*row, "weak/time"), count_at(*row, "em/ios"),
         with_commas(lower_bound_of(*row)), ratio_at(*row, "em/ios", lower_bound_of(*row)),
         bound_source_of(*row), ratio_at(*row, "weak/time", row->count("time_lower_bound/time"))});
  }
  return with_counts_of_measures(table, headline);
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

Table run_table(const Runs& rows) {
  Table table =
      table_of_runs({{"m", Kind::number, "words"},
                     {"latency", Kind::number, "steps"},
                     {"calls", Kind::number},
                     {"unit time", Kind::number, "steps"},
                     {"CPU time", Kind::number, "steps"},
                     {"TCU time", Kind::number, "steps"},
                     {"time bound", Kind::number, "steps"},
                     {"weak time", Kind::number, "steps"},
                     {"M", Kind::number, "words"},
                     {"I/Os", Kind::number},
                     {"lower bound", Kind::number, "I/Os"},
                     {"verified"},
                     {"time bound from"},
                     {"bound from"}},
                    "Every run. The time bound is the one that the algorithm attains, with every "
                    "constant taken as "
                    "1, where it applies. A run that is not verified was counted without data, or "
                    "its verifier could not tell.");
  for (const StoredRecord* row : rows) {
    std::string bound;
    std::string source;
    for (const TimeBound& claimed : time_bounds_of(*row)) {
      if (!claimed.phase.empty()) continue;
      bound = claimed.applies ? with_decimals(claimed.value(row->count("latency")), 0) : "";
      source = claimed.applies ? claimed.source + (claimed.as_stated ? "" : ", as built") : "";
    }
    add_run(table, *row,
            {with_commas(row->count("m")), with_commas(row->count("latency")),
             count_at(*row, "tcu/calls"), count_at(*row, "tcu/unit_time"),
             count_at(*row, "tcu/cpu_time"), count_at(*row, "tcu/time"), bound,
             count_at(*row, "weak/time"), count_at(*row, "em/memory"), count_at(*row, "em/ios"),
             with_commas(lower_bound_of(*row)), row->flag("verified") ? "yes" : "no", source,
             bound_source_of(*row)});
  }
  return with_counts_of_measures(table, rows);
}

Table policy_table(const Runs& rows) {
  std::vector<Table::Column> columns{{"m", Kind::number, "words"}, {"M", Kind::number, "words"}};
  std::set<std::string_view> others;
  for (const StoredRecord* row : rows) {
    if (policy_of(*row) > Policy::opt) others.insert(name_of(policy_of(*row)));
  }
  std::vector<std::string_view> policies(policy_names.begin(), policy_names.end());
  policies.insert(policies.end(), others.begin(), others.end());
  for (const std::string_view policy : policies)
    columns.push_back({"I/Os", Kind::number, std::string(policy)});
  columns.insert(columns.end(), {{"lower bound", Kind::number, "theorem"},
                                 {"lower bound", Kind::number, "paging"},
                                 {"bound from", Kind::text, "theorem"},
                                 {"bound from", Kind::text, "paging"},
                                 {"latency", Kind::number, "steps"}});
  Table table = table_of_runs(columns,
                              "The I/Os of each point that ran under several policies. Under "
                              "paging, the bound allows for the CPU's three registers.");

  for (const auto& group : differing_only_in([](Parameters& x) { x.erase("policy"); }, rows)) {
    std::map<std::string_view, std::string> ios;
    Cells bounds(4);
    StoredRecord point;
    for (const StoredRecord* row : group) {
      if (!row->has("em")) continue;
      ios[name_of(policy_of(*row))] = count_at(*row, "em/ios");
      const std::size_t paging = policy_of(*row) == Policy::theorem ? 0 : 1;
      bounds[paging] = with_commas(lower_bound_of(*row));
      bounds[2 + paging] = bound_source_of(*row);
      point = *row;
    }
    if (ios.size() < 2) continue;
    Cells figures{with_commas(point.count("m")), with_commas(point.count("em/memory"))};
    for (const std::string_view policy : policies) figures.push_back(ios[policy]);
    figures.insert(figures.end(), bounds.begin(), bounds.end());
    figures.push_back(with_commas(point.count("latency")));
    for (const char* name : {"policy", "memory"}) point.parameters.erase(name);
    add_run(table, point, figures);
  }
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
