#include <tandem/experiments/catalogue/reduction.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {

/// What a reduction has planned of the next link's work.
class Subplans {
 public:
  void add(tcu::Count instances, const AnyPlan& plan) {
    if (instances < 0)
      throw std::invalid_argument("a reduction plans a negative number of instances");
    plans_.emplace_back(std::make_shared<const AnyPlan>(plan), instances);
  }

  /// Adds those of a recursive call that is made so many times, and the bounds on its own work.
  void add_recursive(tcu::Count calls, const Subplans& inner, const std::vector<TimeBound>& own) {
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

  /// Whether there is an instance, and every one is solved inside this class.
  [[nodiscard]] bool all_in(const reductions::AlgorithmClass& of) const {
    bool any = false;
    for (const auto& [plan, instances] : plans_) {
      if (instances == 0) continue;
      if (std::ranges::count(plan->claims.classes, of, &reductions::Membership::of) == 0)
        return false;
      any = true;
    }
    return any;
  }

  /// Turns what a reduction says of its own work into what holds for the whole.
  void complete(ReductionUse use, AnyPlan& whole) const {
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
      if (claims.method.empty()) claims.method = plan->claims.method;
      if (plan->claims.unit_word != claims.unit_word) claims.unit_word.reset();
      for (std::size_t k = 0; k < plan->reductions.size(); ++k) {
        if (k == uses.size()) uses.emplace_back(plan->reductions[k]).instances = 0;
        uses[k].instances = tcu::exact_sum(
            uses[k].instances, tcu::exact_product(instances, plan->reductions[k].instances));
      }
    }
    uses.insert(uses.begin(), std::move(use));
  }

 private:
  [[nodiscard]] std::vector<TimeBound> carried(const std::string& name,
                                               const TimeBound& own) const {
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

  /// Each with its number of instances.
  std::vector<std::pair<std::shared_ptr<const AnyPlan>, tcu::Count>> plans_;
  /// The own work of all recursive calls, if there is one; and whether each has claimed a bound.
  std::optional<TimeBound> recursive_work_;
  bool is_bounded_ = true;
};

struct Recursion;

struct Level {
  /// Valid while the level is planned.
  Recursion& recursion;
  bool is_recursive = false;
  Subplans subplans{};
  AnyPlan plan{};
};

/// Plans a reduction, and each size that it recurses on once.
struct Recursion {
  [[nodiscard]] std::shared_ptr<const Level> level_for(const AnySizes& sizes) {
    for (const auto& [known, level] : levels) {
      if (problem.same_sizes && problem.same_sizes(known, sizes)) return level;
    }
    constexpr int deepest = 500;  // Each level takes stack, as it is planned and as it runs.
    if (++depth > deepest) {
      refuse("{} recurses more than {} levels deep; give it a base case, or a smaller instance",
             reduction.name, deepest);
    }
    const auto level = std::make_shared<Level>(Level{*this, depth > 1});
    AnyOracle oracle(*level);
    level->plan = reduction.plan(request, sizes, oracle);
    --depth;
    return levels.emplace_back(sizes, level).second;
  }

  const AnyProblem& problem;
  const AnyReduction& reduction;
  const Request& request;
  Chain rest;
  std::vector<std::pair<AnySizes, std::shared_ptr<const Level>>> levels{};
  int depth = 0;
};

Subroutine<AnyProblem> plan_instances(Level& level, const AnySizes& sizes, tcu::Count instances) {
  auto& [recursion, is_recursive, subplans, plan] = level;
  for (const auto& [side, length] : sizes.sides) {
    if (length < 0)
      throw std::invalid_argument(
          fmt::format("{} plans an instance with {} = {}", recursion.reduction.name, side, length));
  }
  const Link& solver = *recursion.rest.front();
  const Request& request = recursion.request;
  AnyPlan made = solver.plan(request, sizes, recursion.rest.subspan(1));
  // A recursion comes down to instances that are too small for the solver's bound. They cost no
  // more than if they were padded.
  std::vector<TimeBound>& bounds = made.claims.time_bounds;
  if (is_recursive && solver.from.padded && !bounds.empty() && !bounds.back().applies) {
    const AnySizes padded = solver.from.padded(sizes, tcu::side_of(request.parameters.m));
    bounds = solver.plan(request, padded, recursion.rest.subspan(1)).claims.time_bounds;
  }
  subplans.add(instances, made);
  return {solver.name, made.solve};
}

std::shared_ptr<const AnySolver> recurse(Level& level, std::type_index problem,
                                         const AnySizes& sizes, tcu::Count calls) {
  auto& [recursion, is_recursive, subplans, plan] = level;
  if (problem != recursion.problem.type && problem != typeid(AnyProblem))
    throw std::invalid_argument("a reduction can recurse only on its own problem");
  is_recursive = true;
  const auto inner = recursion.level_for(sizes);
  subplans.add_recursive(calls, inner->subplans, inner->plan.claims.time_bounds);
  return {inner, &inner->plan.solve};
}

bool solves_within(const Level& level, const reductions::AlgorithmClass& of) {
  return level.subplans.all_in(of);
}

LaterPlans later_plans(const Level& level) {
  const Chain rest = level.recursion.rest;
  return {[request = level.recursion.request,
           links = std::vector(rest.begin(), rest.end())](const AnySizes& sizes) {
            const Link& solver = *links.front();
            return Subroutine<AnyProblem>{
                solver.name, solver.plan(request, sizes, Chain(links).subspan(1)).solve};
          },
          rest.size()};
}

Link link_of(const AnyProblem& from, const AnyProblem& to, const AnyReduction& reduction) {
  const auto plan_whole = [from, reduction](const Request& request, const AnySizes& sizes,
                                            Chain rest) {
    const auto top = Recursion{from, reduction, request, rest}.level_for(sizes);
    AnyPlan plan = top->plan;
    ReductionUse use{reduction.name, from.info.name, rest.front()->from.info.name,
                     rest.front()->name};
    for (const KeptClass<AnyProblem>& kept : reduction.keeps) {
      if (!top->subplans.all_in(kept.from)) continue;
      plan.claims.classes.push_back(kept.membership
                                        ? kept.membership(sizes)
                                        : reductions::Membership{kept.to, kept.size(sizes)});
      use.kept.push_back({kept.from, kept.to});
    }
    top->subplans.complete(use, plan);
    return plan;
  };
  Link link{reduction.name,
            reduction.summary,
            reduction.options,
            reduction.oblivious,
            reduction.why_not_oblivious,
            from,
            plan_whole,
            false,
            to,
            reduction.default_solver};
  for (const auto& kept : reduction.keeps) link.keeps.push_back({kept.from, kept.to});
  return link;
}

}  // namespace tandem::experiments::detail
