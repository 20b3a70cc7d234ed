#include <tandem/experiments/formulas/confirmation.hpp>
#include <tandem/experiments/formulas/exact_fit.hpp>
#include <tandem/experiments/formulas/leading_terms.hpp>
#include <tandem/experiments/formulas/rational.hpp>
#include <tandem/experiments/run/request_check.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <bit>

namespace tandem::experiments {
namespace {

using detail::exact_costs;

void check_formula_request(const Algorithm& algorithm, Request request) {
  if (!algorithm.oblivious) {
    refuse(
        "{} has no formula, since it needs data: {}; use 'tandem run' or a sweep on your instances",
        algorithm.name, algorithm.why_not_oblivious);
  }
  if (algorithm.problem.generates.empty())
    refuse(
        "{} has no formula, since its problem generates no instance of a size N; use 'tandem run'",
        algorithm.name);
  if (request.size || !request.files.empty())
    refuse("a formula is for every size N; drop {}", request.size ? "--size" : "the files");
  if (request.io != IoOptions{.memory = request.io.memory})
    refuse(
        "a formula gives the I/Os under the policy theorem with B = 1; drop --policy, --block and "
        "--disk");
  request.size = 1;
  check_request(algorithm, request, false);
}

}  // namespace

std::optional<tcu::Index> FormulaDomain::size_at(tcu::Index step, tcu::Index side) const {
  tcu::Index size = factor;
  const auto times = [&](tcu::Index x, tcu::Index how_often) {
    for (tcu::Index k = 0; k < how_often && x != 1; ++k) {
      if (__builtin_mul_overflow(size, x, &size)) return false;
    }
    return true;
  };
  const bool fits = times(side, side_power) &&
                    (steps == Steps::multiples ? times(step, 1) : times(base_at(side), step));
  return fits ? std::optional(size) : std::nullopt;
}

std::optional<tcu::Index> FormulaDomain::step_of(const CostPoint& point) const {
  const bool multiplies = steps == Steps::multiples;
  const std::optional<tcu::Index> unit = size_at(multiplies ? 1 : 0, point.side);
  if (point.size > largest_size.value_or(point.size) || point.side < least_side ||
      point.side > largest_side.value_or(point.side) || !unit ||
      (side_is_power_of_two && !std::has_single_bit(static_cast<std::uint64_t>(point.side))))
    return std::nullopt;
  tcu::Index step = multiplies ? point.size / *unit : 0;
  while (!multiplies && step < 64 && size_at(step, point.side) != point.size) ++step;
  return step >= least_step && size_at(step, point.side) == point.size ? std::optional(step)
                                                                       : std::nullopt;
}

std::optional<tcu::Count> CostFormulas::value_at(std::size_t cost, const CostPoint& point) const {
  const tcu::Parameters& own = request.run.parameters;
  const std::optional<tcu::Index> step = domain ? domain->step_of(point) : std::nullopt;
  if (!step || !costs.at(cost) || !costs.at(cost)->exact ||
      (request.fixes_m && point.side != tcu::side_of(own.m)) ||
      (request.fixes_latency && point.latency != own.latency))
    return std::nullopt;
  const detail::Rational value = detail::value_of(*costs.at(cost)->exact, point, *step);
  if (value.get_den() != 1 || !value.get_num().fits_slong_p()) return std::nullopt;
  return value.get_num().get_si();
}

CostFormulas find_formulas(const Catalogue& catalogue, const FormulaRequest& request) {
  const Algorithm algorithm = catalogue.find(request.run.algorithm, request.run.via);
  check_formula_request(algorithm, request.run);
  CostFormulas none{request, algorithm.summary, algorithm.problem.generates};
  none.request.fixes_m = request.fixes_m || request.run.io.memory;
  detail::PointCounter counter(catalogue, none.request);
  std::ptrdiff_t wanted = 0;
  for (std::size_t cost = 0; cost < none.costs.size(); ++cost) {
    if (counter.counts(cost)) none.costs.at(cost).emplace(), ++wanted;
  }

  CostFormulas best = none;
  for (const FormulaDomain& domain : detail::candidate_domains(counter)) {
    if (exact_costs(best) == wanted) break;
    CostFormulas found = none;
    found.domain = domain;
    std::set<CostPoint> used;
    for (std::size_t cost = 0; cost < found.costs.size(); ++cost) {
      if (found.costs.at(cost))
        found.costs.at(cost)->exact = detail::fit_exactly(counter, domain, cost, used);
    }
    if (exact_costs(found) <= exact_costs(best)) continue;
    detail::confirm(counter, used, found);
    if (exact_costs(found) > exact_costs(best)) best = found;
  }
  if (best.domain || !request.is_brief) detail::find_leading_terms(counter, best);
  return best;
}

}  // namespace tandem::experiments
