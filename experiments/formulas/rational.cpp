#include <tandem/experiments/formulas/rational.hpp>

#include <algorithm>
#include <bit>

namespace tandem::experiments::detail {
namespace {

Rational raised(tcu::Count base, tcu::Count exponent) {
  mpz_class power;
  mpz_pow_ui(power.get_mpz_t(), mpz_class(base).get_mpz_t(),
             static_cast<unsigned long>(std::abs(exponent)));
  return exponent < 0 ? Rational(1, power) : Rational(power);
}

}  // namespace

Rational value_of(const Monomial& monomial, const CostPoint& point, tcu::Index step) {
  const tcu::Count side_log = std::countr_zero(static_cast<std::uint64_t>(point.side));
  return raised(point.latency, monomial.latency) *
         raised(monomial.base, monomial.base > 1 ? step : 0) * raised(point.size, monomial.size) *
         raised(step, monomial.levels) * raised(point.side, monomial.side) *
         raised(side_log, monomial.side_logs);
}

Rational value_of(const Formula& formula, const CostPoint& point, tcu::Index step) {
  Rational sum;
  for (const FormulaTerm& term : formula)
    sum += value_of(term.of, point, step) * term.numerator / term.denominator;
  return sum;
}

std::optional<std::vector<Rational>> solve_exactly(std::vector<std::vector<Rational>> equations) {
  const std::size_t unknowns = equations.front().size() - 1;
  auto pivot = equations.begin();
  for (std::size_t k = 0; k < unknowns; ++k, ++pivot) {
    const auto found =
        std::find_if(pivot, equations.end(), [k](const auto& x) { return x[k] != 0; });
    if (found == equations.end()) return std::nullopt;
    std::iter_swap(pivot, found);
    for (std::vector<Rational>& other : equations) {
      if (&other == &*pivot || other[k] == 0) continue;
      const Rational times = other[k] / (*pivot)[k];
      for (std::size_t j = k; j <= unknowns; ++j) other[j] -= times * (*pivot)[j];
    }
  }
  if (std::any_of(pivot, equations.end(), [](const auto& x) { return x.back() != 0; }))
    return std::nullopt;
  std::vector<Rational> solution(unknowns);
  for (std::size_t k = 0; k < unknowns; ++k) solution[k] = equations[k].back() / equations[k][k];
  return solution;
}

}  // namespace tandem::experiments::detail
