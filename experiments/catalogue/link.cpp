#include <tandem/experiments/catalogue/link.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments::detail {

void Subplans::add(tcu::Count instances, Claims claims, Fields settings,
                   std::vector<ReductionUse> uses) {
  if (instances < 0)
    throw std::invalid_argument("a reduction plans a negative number of instances");
  plans_.push_back({instances, std::move(claims), std::move(settings), std::move(uses)});
}

bool Subplans::all_in(const reductions::AlgorithmClass& of) const {
  bool any = false;
  for (const Subplan& plan : plans_) {
    if (plan.instances == 0) continue;
    const auto& classes = plan.claims.classes;
    if (std::none_of(classes.begin(), classes.end(), [&](const auto& x) { return x.of == of; }))
      return false;
    any = true;
  }
  return any;
}

std::vector<TimeBound> Subplans::carried(const std::string& name, const TimeBound& own) const {
  TimeBound total = own;
  for (const Subplan& plan : plans_) {
    if (plan.claims.time_bounds.empty()) return {};
    const TimeBound& each = plan.claims.time_bounds.back();
    total.calls += static_cast<double>(plan.instances) * each.calls;
    total.rest += static_cast<double>(plan.instances) * each.rest;
    if (total.applies && !each.applies) {
      total.applies = false;
      total.assumes = each.assumes + " of each instance that " + name + " makes";
    }
    if (&plan != &plans_.front()) continue;
    total.source = fmt::format("{} with {}", name, each.source);
    total.formula = fmt::format("{} + Σ {}", own.formula, each.formula);
  }
  total.tight = false;
  total.carried = total.as_stated = true;
  return {total};
}

void Subplans::complete(ReductionUse use, Claims& claims, Fields& settings,
                        std::vector<ReductionUse>& uses) const {
  if (plans_.empty())
    throw std::invalid_argument(use.name + " plans no instance; call its oracle's plan");
  if (!claims.time_bounds.empty())
    claims.time_bounds = carried(use.name, claims.time_bounds.back());
  const Subplan& first = plans_.front();
  if (!claims.unit_word) claims.unit_word = first.claims.unit_word;
  settings.insert(settings.end(), first.settings.begin(), first.settings.end());

  // Every plan went through the same links, so their uses line up.
  uses = first.uses;
  for (ReductionUse& inner : uses) inner.instances = 0;
  for (const Subplan& plan : plans_) {
    use.instances = tcu::exact_sum(use.instances, plan.instances);
    if (plan.claims.unit_word != claims.unit_word) claims.unit_word.reset();
    for (std::size_t k = 0; k < uses.size(); ++k) {
      uses[k].instances = tcu::exact_sum(
          uses[k].instances, tcu::exact_product(plan.instances, plan.uses[k].instances));
    }
  }
  uses.insert(uses.begin(), std::move(use));
}

}  // namespace tandem::experiments::detail
