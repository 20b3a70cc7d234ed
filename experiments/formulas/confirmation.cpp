#include <tandem/experiments/formulas/confirmation.hpp>
#include <tandem/experiments/formulas/rational.hpp>

#include <algorithm>
#include <bit>

namespace tandem::experiments::detail {
namespace {

using tcu::Index;
using Outcome = PointCounts::Outcome;

/// Every side up to this one is tried, at each of the first few steps.
constexpr Index last_near_side = 40;
constexpr Index near_steps = 4;
constexpr tcu::Count least_confirmed = 3;
constexpr std::array<Index, 10> far_sides{63, 64, 97, 128, 243, 256, 1000, 1024, 4096, 10007};
/// At these sides, the steps go on as far as can be counted.
constexpr std::array<Index, 5> long_sides{4, 7, 16, 97, 256};
constexpr std::array<tcu::Count, 7> latencies{100, 1, 37, 0, 1000003, 7, 5000};

class Confirmation {
 public:
  Confirmation(PointCounter& counter, CostFormulas& found)
      : counter_(counter),
        found_(found),
        domain_(*found.domain),
        first_step_(domain_.least_step),
        tries_few_sides_(found.request.is_brief ||
                         counter.at(domain_, first_step_ + 1, domain_.least_side).instructions >
                             0) {}

  void try_the_domain() {
    if (!sides().empty()) counter_.keep_patience_for(sides().front());
    for (const Index side : sides()) {
      const bool is_long = side == domain_.least_side ||
                           (!found_.request.is_brief && std::ranges::count(long_sides, side) > 0);
      // Beyond the near steps, they are odd and even, and have all kinds of factors.
      const Index near = first_step_ + (is_long ? last_near_side : near_steps);
      const bool leaps = domain_.steps == FormulaDomain::Steps::multiples;
      for (Index step = first_step_; step < (is_long ? INT64_MAX / 4 : near) &&
                                     exact_costs(found_) > 0 && try_at(step, side);)
        step += leaps && step >= near ? step + 1 + step % 3 : 1;
    }
  }

  /// Where a unit's sums outgrow a word, say, formulas end that are right for every real unit.
  void try_huge_sides() {
    if (counter_.fixes_side()) return;
    for (Index side = 16384, last = sides().back(); side < Index{1} << 31; last = side, side *= 2) {
      for (const Index x : {side, domain_.side_is_power_of_two ? side : side + side / 2 + 1}) {
        const std::optional<bool> hold = hold_at({x}, domain_.least_step, 2);
        if (hold == false) domain_.largest_side = last;
        if (hold != true) return;
      }
    }
  }

  void widen_the_domain() {
    const Index lowest_step = domain_.steps == FormulaDomain::Steps::multiples ? 1 : 0;
    while (domain_.least_step > lowest_step && hold_at(sides(), domain_.least_step - 1, 1) == true)
      --domain_.least_step;
    const Index steps = first_step_ + last_near_side - domain_.least_step;
    const Index lowest_side = counter_.fixes_side()     ? counter_.side()
                              : domain_.base_at(1) == 1 ? 2
                                                        : 1;
    while (domain_.least_side > lowest_side) {
      const Index side =
          domain_.side_is_power_of_two ? domain_.least_side / 2 : domain_.least_side - 1;
      if (hold_at({side}, domain_.least_step, steps) != true) return;
      domain_.least_side = side;
    }
  }

  [[nodiscard]] const std::set<CostPoint>& agreed() const { return agreed_; }

 private:
  /// Drops the formulas that fail there. False if the point is out of reach.
  [[nodiscard]] bool try_at(Index step, Index side) {
    auto [point, counts] = counted(step, side);
    const bool is_ios_alone = counts.outcome == Outcome::out_of_reach && counts.instructions == 0 &&
                              point.size > 0 && found_.costs.back() && found_.costs.back()->exact;
    if (is_ios_alone) counts = counter_.ios_at(point);
    if (counts.outcome == Outcome::out_of_reach) return false;
    if (counts.outcome == Outcome::refused) return domain_.has_refusals = true;
    for (std::size_t cost = is_ios_alone ? kinds_of_cost - 1 : 0; cost < kinds_of_cost; ++cost) {
      if (!agrees(cost, point, step, counts)) found_.costs.at(cost)->exact.reset();
    }
    if (!is_ios_alone) agreed_.insert(point);
    return true;
  }

  [[nodiscard]] std::vector<Index> sides() const {
    if (counter_.fixes_side()) return {counter_.side()};
    std::vector<Index> all;
    for (Index side = domain_.least_side; side <= last_near_side; ++side) all.push_back(side);
    all.insert(all.end(), far_sides.begin(), far_sides.end());
    std::erase_if(all, [&](Index side) {
      return (tries_few_sides_ && std::ranges::count(long_sides, side) == 0) ||
             (domain_.side_is_power_of_two &&
              !std::has_single_bit(static_cast<std::uint64_t>(side)));
    });
    return all;
  }

  [[nodiscard]] std::pair<CostPoint, PointCounts> counted(Index step, Index side) {
    const std::optional<Index> size = domain_.size_at(step, side);
    if (!size) return {{.size = 0}, {}};
    CostPoint point{*size, side,
                    counter_.fixes_latency()
                        ? counter_.least_latency()
                        : latencies.at(static_cast<std::size_t>(step + side) % latencies.size())};
    // The largest sizes have no room left for a large latency.
    if (counter_.at(point).outcome == Outcome::out_of_reach && point.latency > 1000 &&
        !counter_.fixes_latency())
      point.latency = 1;
    return {point, counter_.at(point)};
  }

  [[nodiscard]] bool agrees(std::size_t cost, const CostPoint& point, Index step,
                            const PointCounts& counts) const {
    const std::optional<CostFormula>& x = found_.costs.at(cost);
    if (!x || !x->exact) return true;
    // One more step of latency costs as much as there are calls.
    const Rational value = value_of(*x->exact, point, step);
    return counts && value == counts.cost.at(cost) &&
           (counter_.fixes_latency() ||
            value_of(*x->exact, {point.size, point.side, point.latency + 1}, step) - value ==
                counts.calls.at(cost));
  }

  /// Whether so many steps from `first` on run at each side, and all formulas hold there. Nothing
  /// if none is within reach.
  [[nodiscard]] std::optional<bool> hold_at(const std::vector<Index>& some_sides, Index first,
                                            Index steps) {
    std::set<CostPoint> points;
    for (const Index side : some_sides) {
      for (Index step = first; step < first + steps; ++step) {
        const auto [point, counts] = counted(step, side);
        if (counts.outcome == Outcome::out_of_reach) break;
        for (std::size_t cost = 0; cost < kinds_of_cost; ++cost) {
          if (!agrees(cost, point, step, counts)) return false;
        }
        points.insert(point);
      }
    }
    agreed_.insert(points.begin(), points.end());
    return points.empty() ? std::nullopt : std::optional(true);
  }

  PointCounter& counter_;
  CostFormulas& found_;
  FormulaDomain& domain_;
  Index first_step_;
  /// In a brief search, and where even small points take thousands of instructions.
  bool tries_few_sides_;
  std::set<CostPoint> agreed_;
};

void include(CostPoint& largest, const CostPoint& point) {
  largest = {std::max(largest.size, point.size), std::max(largest.side, point.side)};
}

}  // namespace

std::ptrdiff_t exact_costs(const CostFormulas& found) {
  return std::ranges::count_if(found.costs, [](const auto& cost) { return cost && cost->exact; });
}

void confirm(PointCounter& counter, const std::set<CostPoint>& used, CostFormulas& found) {
  Confirmation confirmation(counter, found);
  confirmation.try_the_domain();
  if (exact_costs(found) == 0) return;
  confirmation.widen_the_domain();
  confirmation.try_huge_sides();

  found.fitted = std::ssize(used);
  for (const CostPoint& point : used) include(found.largest_fitted, point);
  for (const CostPoint& point : confirmation.agreed()) {
    if (used.contains({point.size, point.side}) ||
        point.side > found.domain->largest_side.value_or(point.side))
      continue;
    ++found.confirmed;
    include(found.largest_confirmed, point);
  }
  if (found.confirmed >= least_confirmed &&
      found.largest_confirmed.size > found.largest_fitted.size)
    return;
  // Too little could be counted to speak for the formulas beyond their own points.
  for (std::optional<CostFormula>& cost : found.costs) {
    if (cost) cost->exact.reset();
  }
}

}  // namespace tandem::experiments::detail
