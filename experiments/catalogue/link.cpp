#include <tandem/experiments/catalogue/link.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments::detail {

void Subplans::add(tcu::Count instances, const AnyPlan& plan) {
  if (instances < 0)
    throw std::invalid_argument("a reduction plans a negative number of instances");
  plans_.emplace_back(std::make_shared<const AnyPlan>(plan), instances);
}

void Subplans::add_recursive(tcu::Count calls, const Subplans& inner,
                             const std::vector<TimeBound>& own) {
  if (calls < 0) throw std::invalid_argument("a reduction plans a negative number of instances");
  for (const auto& [plan, instances] : inner.plans_) {
    auto known = std::ranges::find(plans_, plan, [](const auto& entry) { return entry.first; });
    if (known == plans_.end()) known = plans_.emplace(known, plan, 0);
    known->second = tcu::exact_sum(known->second, tcu::exact_product(calls, instances));
  }
  is_bounded_ = is_bounded_ && inner.is_bounded_ && !own.empty();
  if (!recursive_work_) recursive_work_.emplace();
  for (const TimeBound& part :
       {own.empty() ? TimeBound() : own.back(), inner.recursive_work_.value_or(TimeBound())}) {
    recursive_work_->calls += static_cast<double>(calls) * part.calls;
    recursive_work_->rest += static_cast<double>(calls) * part.rest;
  }
}

bool Subplans::all_in(const reductions::AlgorithmClass& of) const {
  bool any = false;
  for (const auto& [plan, instances] : plans_) {
    if (instances == 0) continue;
    if (std::ranges::count(plan->claims.classes, of, &reductions::Membership::of) == 0)
      return false;
    any = true;
  }
  return any;
}

std::vector<TimeBound> Subplans::carried(const std::string& name, const TimeBound& own) const {
  if (!is_bounded_) return {};
  TimeBound total = own;
  total.source = name;
  if (recursive_work_) {
    total.formula = "Σ " + own.formula;
    total.calls += recursive_work_->calls;
    total.rest += recursive_work_->rest;
  }
  for (const auto& [plan, instances] : plans_) {
    if (plan->claims.time_bounds.empty()) return {};
    const TimeBound& each = plan->claims.time_bounds.back();
    total.calls += static_cast<double>(instances) * each.calls;
    total.rest += static_cast<double>(instances) * each.rest;
    if (total.applies && !each.applies) {
      total.applies = false;
      total.assumes = each.assumes + " of each instance that " + name + " makes";
    }
    if (plan != plans_.front().first) continue;
    total.source = fmt::format("{} with {}", name, each.source);
    total.formula += " + Σ " + each.formula;
  }
  total.tight = false;
  total.carried = total.as_stated = true;
  return {total};
}

void Subplans::complete(ReductionUse use, AnyPlan& whole) const {
  auto& [solve, claims, settings, uses] = whole;
  if (!claims.time_bounds.empty())
    claims.time_bounds = carried(use.name, claims.time_bounds.back());
  uses.clear();
  if (!plans_.empty()) {
    const AnyPlan& first = *plans_.front().first;
    if (!claims.unit_word) claims.unit_word = first.claims.unit_word;
    settings.insert(settings.end(), first.settings.begin(), first.settings.end());
  }
  // Every plan went through the same links, so their uses line up, as far as each of them got.
  for (const auto& [plan, instances] : plans_) {
    use.instances = tcu::exact_sum(use.instances, instances);
    if (plan->claims.unit_word != claims.unit_word) claims.unit_word.reset();
    for (std::size_t k = 0; k < plan->reductions.size(); ++k) {
      if (k == uses.size()) uses.emplace_back(plan->reductions[k]).instances = 0;
      uses[k].instances = tcu::exact_sum(
          uses[k].instances, tcu::exact_product(instances, plan->reductions[k].instances));
    }
  }
  uses.insert(uses.begin(), std::move(use));
}

}  // namespace tandem::experiments::detail
