#include <tandem/experiments/formulas/exact_fit.hpp>
#include <tandem/experiments/formulas/far_bounds.hpp>
#include <tandem/experiments/formulas/leading_terms.hpp>
#include <tandem/experiments/formulas/rational.hpp>

#include <cmath>

namespace tandem::experiments::detail {
namespace {

using tcu::Index;

/// The runs at one side.
struct Ladder {
  Index side;
  SizeLadder sizes;
  FarBounds bounds;
};

Ladder ladder_at(Index side, PointCounter& counter, CostFormulas& found) {
  FormulaDomain domain{FormulaDomain::Steps::powers};
  if (found.domain && found.domain->steps == domain.steps) domain = *found.domain;
  SizeLadder sizes{domain.size_at(0, side).value_or(1), domain.base};
  // An algorithm may refuse the smallest sizes.
  int skipped = 0;
  for (; skipped < 8 && !counter.at(domain, skipped, side); ++skipped)
    sizes.first = domain.size_at(skipped + 1, side).value_or(1);
  while (counter.at(domain, skipped + sizes.rungs, side)) ++sizes.rungs;
  return {side, sizes, FarBounds(counter, sizes, side, found.failures)};
}

/// The first is the one that an estimate is for if the sides differ.
std::vector<Ladder> ladders_for(PointCounter& counter, CostFormulas& found) {
  std::vector<Ladder> ladders;
  ladders.push_back(ladder_at(counter.fixes_side() ? counter.side() : 16, counter, found));
  if (!counter.fixes_side()) {
    ladders.push_back(ladder_at(8, counter, found));
    ladders.push_back(ladder_at(ladders[0].bounds.needs_certificate() ? 4 : 32, counter, found));
  }
  for (const Ladder& ladder : ladders) found.estimated_sides.push_back(ladder.side);
  std::ranges::sort(found.estimated_sides);
  return ladders;
}

std::optional<Growth> growth_of_cost(PointCounter& counter, const Ladder& x, std::size_t cost) {
  return growth_along(x.sizes, [&](int rung) {
    return static_cast<double>(
        counter.at({x.sizes.at(rung), x.side, counter.least_latency()}).cost.at(cost));
  });
}

/// A bound that shows no limit, or only one digit, is left out: it could be stated too high.
std::optional<Growth> growth_of_bound(Ladder& x, std::size_t cost) {
  const std::optional<Growth> found = growth_along(x.bounds.sizes(), [&](int rung) {
    return static_cast<double>(x.bounds.at(cost, rung).time);
  });
  return found && found->is_settled && found->digits > 1 ? found : std::nullopt;
}

void enter_ratio(CostFormula& cost) {
  if (cost.estimate) cost.ratio = quotient_of(*cost.estimate, *cost.lower_bound);
  if (!cost.ratio) return;
  const Growth& x = *cost.ratio;
  // No cost is below its bound, so an estimate that says so has not seen all the growth yet.
  const bool is_constant = x.size == 0 && x.logs == 0 && x.side == 0 && x.side_logs == 0;
  if (std::pair(x.size, x.logs) < std::pair(0.0, 0) || (is_constant && x.coefficient < 0.99)) {
    if (cost.exact) {
      cost.lower_bound.reset();
    } else {
      cost.estimate->is_settled = false;
    }
    cost.ratio.reset();
  } else if (x.digits < 2) {
    cost.ratio.reset();
  }
}

Formula fastest_terms(Formula formula, const FormulaDomain& domain) {
  std::erase_if(formula, [](const FormulaTerm& term) { return term.of.latency > 0; });
  if (formula.empty()) return formula;
  const auto fastest = growth_in_size(formula.front().of, domain);
  std::erase_if(
      formula, [&](const FormulaTerm& term) { return growth_in_size(term.of, domain) != fastest; });
  return formula;
}

/// Of terms that all grow alike, with k written in N.
std::optional<Growth> growth_of_terms(const Formula& terms, const FormulaDomain& domain,
                                      Index side) {
  const std::optional<Index> first = domain.size_at(0, side);
  if (terms.empty() || !first) return std::nullopt;
  const Monomial& shape = terms.front().of;
  const double power = growth_in_size(shape, domain).first;
  const double at_one_level =
      value_of(terms, {1, side}, 1).get_d() / static_cast<double>(shape.base);
  return Growth{at_one_level / std::pow(static_cast<double>(*first), power - shape.size) /
                    std::pow(std::log2(static_cast<double>(domain.base_at(side))), shape.levels),
                power, 0, shape.levels};
}

}  // namespace

void find_leading_terms(PointCounter& counter, CostFormulas& found) {
  std::vector<Ladder> ladders = ladders_for(counter, found);
  const auto over_sides = [&](const auto& growth_at) {
    std::vector<SideGrowth> all;
    all.reserve(ladders.size());
    for (Ladder& ladder : ladders) all.push_back({ladder.side, growth_at(ladder)});
    return with_side_power(all);
  };

  for (std::size_t k = 0; k < kinds_of_cost; ++k) {
    if (!found.costs.at(k)) continue;
    CostFormula& cost = *found.costs.at(k);
    if (cost.exact) cost.leading = fastest_terms(*cost.exact, *found.domain);
    cost.estimate = over_sides([&](Ladder& x) {
      return cost.exact ? growth_of_terms(cost.leading, *found.domain, x.side)
                        : growth_of_cost(counter, x, k);
    });
    if (k + 1 == kinds_of_cost && ladders[0].bounds.nearly_fits()) {
      // Nothing shows how the I/Os grow beyond such an M.
      if (cost.exact) found.domain->largest_size = found.largest_confirmed.size;
      cost.leading.clear();
      if (cost.estimate) cost.estimate->is_settled = false;
      continue;
    }
    cost.lower_bound = over_sides([&](Ladder& x) { return growth_of_bound(x, k); });
    if (!cost.lower_bound) continue;
    const reductions::TimeLowerBound last =
        ladders[0].bounds.at(k, ladders[0].bounds.sizes().rungs - 1);
    cost.bound_source = last.source;
    cost.bound_covers = last.covers;
    cost.bound_proof = name_of(last.proof);
    enter_ratio(cost);
  }
}

}  // namespace tandem::experiments::detail
