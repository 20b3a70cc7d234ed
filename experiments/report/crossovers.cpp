#include <tandem/experiments/report/crossovers.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>
#include <array>
#include <tuple>

namespace tandem::experiments::detail {
namespace {

constexpr std::array machine_costs{"tcu/time", "weak/time", "em/ios"};

/// How the two terms of its attained bound grow from one row to a later one, and for a tie, its
/// cost there. The counts alone would mislead before the crossover, where the better algorithm may
/// still be falling behind.
auto growth_between(const StoredRecord& first, const StoredRecord& last) {
  std::pair<double, double> growth;
  const std::vector<TimeBound> from = time_bounds_of(first);
  const std::vector<TimeBound> to = time_bounds_of(last);
  for (std::size_t k = 0; k < std::min(from.size(), to.size()); ++k) {
    if (from[k].phase.empty()) growth = {to[k].rest / from[k].rest, to[k].calls / from[k].calls};
  }
  return std::tuple(growth, last.count(machine_costs[0]), last.count(machine_costs[1]),
                    last.count(machine_costs[2]));
}

std::optional<Contest> contest_between(const RowLine& one, const RowLine& other) {
  Contest contest{&one, &other, {}};
  Runs both = one.rows;
  both.insert(both.end(), other.rows.begin(), other.rows.end());
  for (const auto& group : differing_only_in(without_variant, both))
    contest.pairs.emplace_back(group.front(), group.back());
  if (contest.pairs.size() < 2) return std::nullopt;
  const auto [first, last] = std::pair(contest.pairs.front(), contest.pairs.back());
  if (growth_between(*first.second, *last.second) <= growth_between(*first.first, *last.first)) {
    std::swap(contest.challenger, contest.baseline);
    for (auto& pair : contest.pairs) std::swap(pair.first, pair.second);
  }
  return contest;
}

/// A row of the algorithm that is asked about, and its rival's on the same instance.
using Pairs = std::vector<std::pair<const StoredRecord*, const StoredRecord*>>;

/// The size from which on it costs less at every size, and the size up to which it does if it then
/// loses.
std::array<std::string, 2> wins_of(const RowLine& line, const Pairs& pairs, const char* cost) {
  if (!pairs.back().first->has(cost)) return {};
  const auto loses = [&](const auto& pair) {
    return pair.first->count(cost) >= pair.second->count(cost);
  };
  const auto size_at = [&](auto pair) { return with_decimals(line.x(*pair->first), 0); };
  const auto last_loss = std::find_if(pairs.rbegin(), pairs.rend(), loses);
  const auto first_loss = std::find_if(pairs.begin(), pairs.end(), loses);
  return {last_loss == pairs.rbegin() ? "none" : size_at(last_loss.base()),
          first_loss == pairs.begin() || first_loss == pairs.end() ? "" : size_at(first_loss - 1)};
}

constexpr const char* on_tcu_title = "wins on the TCU";
constexpr const char* on_weak_title = "on the weak TCU";
constexpr const char* ratio_title = "ratio of TCU times";

std::string title_of(Policy policy) {
  return policy == Policy::theorem ? "in I/Os" : "under " + std::string(name_of(policy));
}

/// Lines that differ only in their policy share a row, where each policy has two columns.
void add_crossovers(Table& table, const RowLine& line, const RowLine& rival, const Pairs& pairs) {
  const auto [last, last_rival] = pairs.back();
  Parameters options = line.fixed;
  for (const char* name : {"m", "latency", "count-only", "machines", "policy"}) options.erase(name);
  const std::vector start{line.variant,
                          rival.variant,
                          with_commas(last->count("m")),
                          with_commas(last->count("latency")),
                          describe(options),
                          with_decimals(line.x(*pairs.front().first), 0),
                          with_decimals(line.x(*last), 0)};
  auto row = std::ranges::find_if(
      table.rows, [&](const auto& x) { return std::equal(start.begin(), start.end(), x.begin()); });
  if (row == table.rows.end()) (row = table.rows.insert(row, start))->resize(table.columns.size());

  const auto cell = [&](const std::string& title) {
    return row->begin() +
           (std::ranges::find(table.columns, title, &Table::Column::title) - table.columns.begin());
  };
  const std::array<std::string, 3> titles{on_tcu_title, on_weak_title, title_of(policy_of(*last))};
  for (std::size_t machine = 0; machine < machine_costs.size(); ++machine) {
    const auto cells = wins_of(line, pairs, machine_costs[machine]);
    if (!cells[0].empty()) std::ranges::copy(cells, cell(titles[machine]));
  }
  if (last->has("tcu") && last_rival->has("tcu") && last_rival->count("tcu/time") > 0) {
    *cell(ratio_title) = with_decimals(static_cast<double>(last->count("tcu/time")) /
                                           static_cast<double>(last_rival->count("tcu/time")),
                                       2);
  }
}

}  // namespace

std::vector<Contest> contests_of(const std::vector<RowLine>& lines) {
  std::map<Parameters, std::vector<const RowLine*>> alike;
  std::vector<Contest> contests;
  for (const RowLine& line : lines) {
    if (line.axis != "size") continue;
    for (const RowLine* earlier : alike[line.fixed]) {
      if (auto contest = contest_between(*earlier, line)) contests.push_back(std::move(*contest));
    }
    alike[line.fixed].push_back(&line);
  }
  std::stable_sort(contests.begin(), contests.end(), [](const Contest& x, const Contest& y) {
    return std::tie(x.challenger->variant, x.baseline->variant) <
           std::tie(y.challenger->variant, y.baseline->variant);
  });
  return contests;
}

Table crossover_table(const std::vector<Contest>& contests) {
  using enum Table::Kind;
  Table table{
      {{"algorithm", group},
       {"against", group},
       {"m", number, "words"},
       {"latency", number, "steps"},
       {"options"},
       {"sizes from", number},
       {"sizes to", number}},
      {},
      "Crossovers, in both directions: the sizes of the sweep from which on, and up to which, the "
      "algorithm costs less than the other on the same instances. The true crossover may lie "
      "anywhere "
      "before the next size. With none, it does not win at the last size."};
  const auto add_columns = [&](const std::string& where) {
    if (std::ranges::count(table.columns, where, &Table::Column::title) == 0)
      table.columns.insert(table.columns.end(),
                           {{where, number, "from size"}, {where, number, "up to size"}});
  };
  for (const char* where : {on_tcu_title, on_weak_title}) add_columns(where);
  for (const Policy policy : {Policy::theorem, Policy::lru, Policy::opt})
    add_columns(title_of(policy));
  table.columns.push_back({ratio_title, number, "at the last size"});
  for (const Contest& contest : contests) add_columns(title_of(policy_of(*contest.pairs[0].first)));
  for (const Contest& contest : contests)
    add_crossovers(table, *contest.challenger, *contest.baseline, contest.pairs);
  for (Contest contest : contests) {
    for (auto& pair : contest.pairs) std::swap(pair.first, pair.second);
    add_crossovers(table, *contest.baseline, *contest.challenger, contest.pairs);
  }
  return table;
}

}  // namespace tandem::experiments::detail
