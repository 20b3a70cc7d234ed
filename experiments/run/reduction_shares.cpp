#include <tandem/experiments/run/passes/coverage.hpp>
#include <tandem/experiments/run/reduction_shares.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments::detail {
namespace {

/// A solver's work is in a phase of its name, somewhere inside the reduction's.
template <class Measured>
auto own_work_of(const ReductionUse& use, const std::optional<Measured>& measured) {
  std::optional<decltype(measured->total)> own;
  if (!measured) return own;
  own.emplace();
  for (const auto& phase : measured->phases) {
    const std::string path = fmt::format("/{}/", phase.name);
    const std::size_t start = path.find(fmt::format("/{}/", use.name));
    if (start != std::string::npos &&
        path.find(fmt::format("/{}/", use.solver), start) == std::string::npos)
      own = *own + phase.cost;
  }
  return own;
}

/// The solvers that leave the run in the class `covers`.
std::string_view solvers_within(const ReductionUse& use, std::string_view covers) {
  for (const ClassPair& kept : use.kept) {
    if (kept.to.name == covers) return kept.from.name;
  }
  return reductions::classes::any.name;
}

}  // namespace

void settle_reductions(Record& record) {
  // A bound on this solver's operations says nothing of another's.
  const auto general = std::ranges::find_if(
      record.lower_bounds, [](const auto& x) { return x.constant_known && !is_about_one_run(x); });
  reductions::LowerBound bound =
      general != record.lower_bounds.end()
          ? *general
          : reductions::LowerBound{.formula = "0", .source = "none", .covers = ""};
  for (ReductionRecord& reduction : record.reductions) {
    reduction.own_on_tcu = own_work_of(reduction, record.on_tcu);
    reduction.own_on_weak = own_work_of(reduction, record.on_weak);
    reduction.own_on_em = own_work_of(reduction, record.on_em);
    if (!record.on_em || record.request.io.policy != Policy::theorem) continue;
    bound.ios = std::max<tcu::Count>(0, bound.ios - reduction.own_on_em->ios());
    bound.formula +=
        fmt::format(", less the {} I/Os of {}", reduction.own_on_em->ios(), reduction.name);
    bound.covers = solvers_within(reduction, bound.covers);
    reduction.carried = bound;
  }
}

}  // namespace tandem::experiments::detail
