#include <tandem/experiments/report/run_tables.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace tandem::experiments::detail {
namespace {

using Kind = Table::Kind;
using Cells = std::vector<std::string>;

std::string time_of(const std::optional<Measurement<tcu::Cost>>& measured) {
  return measured ? with_commas(measured->total.time()) : "";
}

std::string ios_of(const Row& row) { return row.on_em ? with_commas(row.on_em->total.ios()) : ""; }

std::string ios_over(const Row& row, tcu::Count count) {
  if (!row.on_em || count == 0) return "";
  return with_decimals(static_cast<double>(row.on_em->total.ios()) / static_cast<double>(count), 2);
}

/// Removes a parameter, and gives it as a cell.
std::string take(Parameters& parameters, const std::string& name) {
  const auto node = parameters.extract(name);
  if (!node) return "";
  return name == "size" ? with_commas(parse_integer(node.mapped()).value_or(0)) : node.mapped();
}

/// The cells algorithm, files, size and options.
Cells identity_of(const Row& row) {
  Parameters setting = setting_of(row);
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

void add_run(Table& table, const Row& row, const Cells& figures) {
  Cells& cells = table.rows.emplace_back(identity_of(row));
  cells.insert(cells.end(), figures.begin(), figures.end());
}

std::string unit_of(const std::vector<const Row*>& headline) {
  if (headline.empty()) return "";
  return fmt::format("m = {} and ℓ = {}", with_commas(headline.front()->m),
                     with_commas(headline.front()->latency));
}

}  // namespace

std::vector<const Row*> headline_rows(const std::vector<const Row*>& rows) {
  const auto merit = [](const Row& row) {
    return std::tuple(row.verified.has_value(), row.on_tcu && row.tests_transfer(),
                      row.policy() == Policy::theorem);
  };
  decltype(merit(Row())) best{};
  for (const Row* row : rows) best = std::max(best, merit(*row));

  std::map<std::pair<tcu::Count, tcu::Count>, std::map<std::string, const Row*>> by_unit;
  for (const Row* row : rows) {
    if (merit(*row) != best) continue;
    const Row*& largest = by_unit[{row->m, row->latency}][variant_of(*row)];
    if (largest == nullptr || largest->input_words < row->input_words) largest = row;
  }
  std::vector<const Row*> headline;
  for (const auto& [unit, variants] : by_unit) {
    if (variants.size() < headline.size()) continue;
    headline.clear();
    for (const auto& variant : variants) headline.push_back(variant.second);
  }
  return headline;
}

Table headline_table(const std::vector<const Row*>& headline) {
  const bool theorem =
      std::all_of(headline.begin(), headline.end(), std::mem_fn(&Row::tests_transfer));
  Table table = table_of_runs(
      {{"TCU time", Kind::number, "steps"},
       {"weak time", Kind::number, "steps"},
       {"I/Os", Kind::number},
       {"lower bound", Kind::number, "I/Os"},
       {"I/Os/bound", Kind::number},
       {"bound from"}},
      fmt::format("Each algorithm's largest run at {}{}. {}", unit_of(headline),
                  theorem ? ", with M = 3m and B = 1" : "",
                  !headline.empty() && headline.front()->verified ? "Every answer was verified."
                                                                  : "No answer was verified."));
  for (const Row* row : headline) {
    add_run(
        table, *row,
        {time_of(row->on_tcu), time_of(row->on_weak), ios_of(*row), with_commas(row->lower_bound),
         ios_over(*row, row->lower_bound), row->lower_bound_source});
  }
  return table;
}

Table size_table(const std::vector<const Row*>& rows) {
  std::map<std::string, std::set<std::string>> algorithms;
  for (const Row* row : rows) {
    if (!row->generated.empty()) algorithms[row->generated].insert(row->algorithm);
  }
  Table table{{{"algorithm"}, {"a size N generates"}}, {}, "What the sizes stand for."};
  for (const auto& [generated, names] : algorithms)
    table.rows.push_back({fmt::format("{}", fmt::join(names, ", ")), generated});
  std::sort(table.rows.begin(), table.rows.end());
  return table;
}

std::array<double, 3> shares_of(const tcu::Cost& cost, const Row& whole) {
  const double percent = std::max(static_cast<double>(whole.on_tcu->total.time()), 1.0) / 100;
  const tcu::Count latency = tcu::exact_product(cost.calls, whole.latency);
  return {static_cast<double>(cost.unit_time - latency) / percent,
          static_cast<double>(latency) / percent, static_cast<double>(cost.cpu_time) / percent};
}

Table breakdown_table(const std::vector<const Row*>& headline) {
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
  for (const Row* row : headline) {
    if (!row->on_tcu) continue;
    const auto add_part = [&](const std::string& name, const tcu::Cost& cost) {
      Cells& cells = table.rows.emplace_back(
          Cells{variant_of(*row), name, with_commas(cost.calls), with_commas(cost.time())});
      for (const double share : shares_of(cost, *row))
        cells.push_back(fmt::format("{:.1f}", share));
    };
    add_part("all", row->on_tcu->total);
    for (const auto& phase : row->on_tcu->phases) {
      if (row->on_tcu->phases.size() > 1)
        add_part(phase.name.empty() ? "other" : phase.name, phase.cost);
    }
    table.part();
  }
  return table;
}

Table run_table(const std::vector<const Row*>& rows) {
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
  for (const Row* row : rows) {
    std::string bound;
    std::string source;
    for (const TimeBound& claimed : row->bounds) {
      if (!claimed.phase.empty()) continue;
      bound = claimed.applies ? with_decimals(claimed.value(row->latency), 0) : "";
      source = claimed.applies ? claimed.source + (claimed.as_stated ? "" : ", as built") : "";
    }
    const auto on_tcu = [&](tcu::Count tcu::Cost::*count) {
      return row->on_tcu ? with_commas(row->on_tcu->total.*count) : "";
    };
    add_run(
        table, *row,
        {with_commas(row->m), with_commas(row->latency), on_tcu(&tcu::Cost::calls),
         on_tcu(&tcu::Cost::unit_time), on_tcu(&tcu::Cost::cpu_time), time_of(row->on_tcu), bound,
         time_of(row->on_weak), row->on_em ? with_commas(row->on_em->parameters.memory) : "",
         ios_of(*row), with_commas(row->lower_bound), row->verified ? "yes" : "no", source,
         row->lower_bound_source});
  }
  return table;
}

Table policy_table(const std::vector<const Row*>& rows) {
  std::vector<Table::Column> columns{{"m", Kind::number, "words"}, {"M", Kind::number, "words"}};
  std::set<std::string_view> others;
  for (const Row* row : rows) {
    if (row->policy() > Policy::opt) others.insert(name_of(row->policy()));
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
    Row point;
    for (const Row* row : group) {
      if (!row->on_em) continue;
      ios[name_of(row->policy())] = ios_of(*row);
      const std::size_t paging = row->policy() == Policy::theorem ? 0 : 1;
      bounds[paging] = with_commas(row->lower_bound);
      bounds[2 + paging] = row->lower_bound_source;
      point = *row;
    }
    if (ios.size() < 2) continue;
    Cells figures{with_commas(point.m), with_commas(point.on_em->parameters.memory)};
    for (const std::string_view policy : policies) figures.push_back(ios[policy]);
    figures.insert(figures.end(), bounds.begin(), bounds.end());
    figures.push_back(with_commas(point.latency));
    for (const char* name : {"policy", "memory"}) point.parameters.erase(name);
    add_run(table, point, figures);
  }
  return table;
}

Table failure_table(const std::vector<Row>& rows) {
  Table table{{{"point", Kind::group}, {"exit status", Kind::number}, {"cause"}},
              {},
              "Points that failed. They are in no plot and in no table of costs."};
  for (const Row& row : rows) {
    for (const std::string& failure : row.failures)
      table.rows.push_back({row.name(), std::to_string(row.status()), failure});
  }
  return table;
}

}  // namespace tandem::experiments::detail
