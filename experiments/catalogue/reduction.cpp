#include <tandem/experiments/catalogue/reduction.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {

/// Plans a reduction, and each size that it recurses on once.
struct Recursion {
  [[nodiscard]] std::shared_ptr<const Level> level_for(const AnySizes& sizes) {
    for (const auto& [known, level] : levels) {
      if (problem.same_sizes(known, sizes)) return level;
    }
    constexpr int deepest = 500;  // Each level takes stack, as it is planned and as it runs.
    if (++depth > deepest) {
      throw InputError(fmt::format(
          "{} recurses more than {} levels deep; give it a base case, or a smaller instance",
          reduction.name, deepest));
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

Subroutine<AnyProblem> Level::plan_instances(const AnySizes& sizes, tcu::Count instances) {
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

std::shared_ptr<const AnySolver> Level::recurse(std::type_index problem, const AnySizes& sizes,
                                                tcu::Count calls) {
  if (problem != recursion.problem.type && problem != typeid(AnyProblem))
    throw std::invalid_argument("a reduction can recurse only on its own problem");
  is_recursive = true;
  const auto inner = recursion.level_for(sizes);
  subplans.add_recursive(calls, inner->subplans, inner->plan.claims.time_bounds);
  return {inner, &inner->plan.solve};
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
