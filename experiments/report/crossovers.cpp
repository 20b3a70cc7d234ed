#include <tandem/experiments/formats/text.hpp>
#include <tandem/experiments/report/crossovers.hpp>

#include <algorithm>
#include <array>
#include <tuple>

namespace tandem::experiments::detail {
namespace {

using CostOf = std::optional<tcu::Count> (*)(const Row&);

constexpr std::array<CostOf, 3> machine_costs{
    [](const Row& x) { return x.on_tcu ? std::optional(x.on_tcu->total.time()) : std::nullopt; },
    [](const Row& x) { return x.on_weak ? std::optional(x.on_weak->total.time()) : std::nullopt; },
    [](const Row& x) { return x.on_em ? std::optional(x.on_em->total.ios()) : std::nullopt; }};

/// How the two terms of its attained bound grow from one row to a later one, and for a tie, its
/// cost there. The counts alone would mislead before the crossover, where the better algorithm may
/// still be falling behind.
auto growth_between(const Row& first, const Row& last) {
  std::pair<double, double> growth;
  for (std::size_t k = 0; k < std::min(first.bounds.size(), last.bounds.size()); ++k) {
    const TimeBound& bound = first.bounds[k];
    if (bound.phase.empty())
      growth = {last.bounds[k].rest / bound.rest, last.bounds[k].calls / bound.calls};
  }
  return std::tuple(growth, machine_costs[0](last), machine_costs[1](last), machine_costs[2](last));
}

std::optional<Contest> contest_between(const RowLine& one, const RowLine& other) {
  Contest contest{&one, &other, {}};
  for (const Row* x : one.rows) {
    for (const Row* y : other.rows) {
      if (x->input_hash == y->input_hash) contest.pairs.emplace_back(x, y);
    }
  }
  if (contest.pairs.size() < 2) return std::nullopt;
  const auto [first, last] = std::pair(contest.pairs.front(), contest.pairs.back());
  if (growth_between(*first.second, *last.second) <= growth_between(*first.first, *last.first)) {
    std::swap(contest.challenger, contest.baseline);
    for (auto& pair : contest.pairs) std::swap(pair.first, pair.second);
  }
  return contest;
}

/// The least size from which on the challenger costs less at every size.
std::string wins_from(const Contest& contest, CostOf cost) {
  if (!cost(*contest.pairs.back().first)) return "";
  const auto loss =
      std::find_if(contest.pairs.rbegin(), contest.pairs.rend(),
                   [&](const auto& pair) { return cost(*pair.first) >= cost(*pair.second); });
  if (loss == contest.pairs.rbegin()) return "none";
  return with_decimals(contest.challenger->x(*loss.base()->first), 0);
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
       {"sizes to", number},
       {"wins on the TCU", number, "from size"},
       {"on the weak TCU", number, "from size"},
       {"in I/Os", number, "from size"},
       {"ratio of TCU times", number, "at the last size"}},
      {},
      "Crossovers: the least size of the sweep from which on the algorithm costs less than the "
      "other, on the same instances. The true one may lie anywhere above the size before. "
      "With none, it does not win at the last size."};
  for (const Contest& contest : contests) {
    const RowLine& line = *contest.challenger;
    const auto [last, rival] = contest.pairs.back();
    Parameters options = line.fixed;
    for (const char* name : {"m", "latency", "count-only", "machines"}) options.erase(name);
    auto& row = table.rows.emplace_back(std::vector{
        line.variant, contest.baseline->variant, with_commas(last->m), with_commas(last->latency),
        describe(options), with_decimals(line.x(*contest.pairs.front().first), 0),
        with_decimals(line.x(*last), 0)});
    for (const CostOf cost : machine_costs) row.push_back(wins_from(contest, cost));
    row.push_back(last->on_tcu && rival->on_tcu && rival->on_tcu->total.time() > 0
                      ? with_decimals(static_cast<double>(last->on_tcu->total.time()) /
                                          static_cast<double>(rival->on_tcu->total.time()),
                                      2)
                      : "");
  }
  return table;
}

}  // namespace tandem::experiments::detail
