// A count is fitted in two stages: in N for one side after another, and then each coefficient in s.
#include <tandem/experiments/formulas/exact_fit.hpp>
#include <tandem/experiments/formulas/rational.hpp>

#include <cmath>

namespace tandem::experiments::detail {
namespace {

using Steps = FormulaDomain::Steps;
using tcu::Index;
using Basis = std::vector<Monomial>;
using Coefficients = std::map<Monomial, Rational>;

constexpr int highest_size_power = 8;
/// No square scheme has a side above 8.
constexpr Index largest_base = 10;
/// A coefficient spans at most so many powers of s.
constexpr int widest_span = 6;
/// The equations that a fit must meet beyond those that determine it.
constexpr std::size_t spare_equations = 2;

/// N^lowest to N^highest, and each of them times k.
Basis size_powers(int lowest, int highest, int levels = 0) {
  Basis basis;
  for (int size = lowest; size <= highest; ++size) {
    for (int k = 0; k <= levels; ++k) basis.push_back({.size = size, .levels = k});
  }
  return basis;
}

/// The smallest first, since a fast product overflows after a few levels.
std::vector<Basis> size_bases(Steps steps) {
  if (steps != Steps::multiples) {
    return {size_powers(2, 2),    size_powers(0, 2), size_powers(0, 3),   size_powers(0, 1, 1),
            size_powers(0, 2, 1), size_powers(0, 4), size_powers(0, 3, 1)};
  }
  std::vector<Basis> bases;
  for (int highest = 1; highest <= highest_size_power; ++highest)
    bases.push_back(size_powers(0, highest));
  return bases;
}

/// Runs of consecutive powers of s, the shortest first.
std::vector<Basis> side_bases(bool with_logs) {
  std::vector<Basis> bases;
  for (int span = 1; span <= widest_span; ++span) {
    for (int logs = 0; logs <= (with_logs ? 1 : 0); ++logs) {
      for (int lowest = -highest_size_power; lowest + span <= highest_size_power; ++lowest) {
        Basis& basis = bases.emplace_back();
        for (int k = 0; k < span * (logs + 1); ++k)
          basis.push_back({.side = lowest + k % span, .side_logs = k / span});
      }
    }
  }
  std::ranges::stable_sort(bases, {}, &Basis::size);
  return bases;
}

struct Sample {
  CostPoint point;
  Index step = 0;
  Rational value;
};

std::optional<Coefficients> solved(const Basis& basis, const std::vector<Sample>& samples) {
  std::vector<std::vector<Rational>> equations;
  for (const Sample& sample : samples) {
    std::vector<Rational>& equation = equations.emplace_back();
    for (const Monomial& x : basis) equation.push_back(value_of(x, sample.point, sample.step));
    equation.push_back(sample.value);
  }
  const auto solution = solve_exactly(std::move(equations));
  if (!solution) return std::nullopt;
  Coefficients found;
  for (std::size_t k = 0; k < basis.size(); ++k) {
    if ((*solution)[k] != 0) found[basis[k]] = (*solution)[k];
  }
  return found;
}

/// If the samples are the basis and a multiple of ρ^k, as for ρ products a level, this is that
/// term. Taking b^a times each sample from the next removes N^a, and what is left of them grows by
/// ρ.
std::optional<Monomial> other_power(const Basis& basis, Index base, std::vector<Sample> samples) {
  for (const Monomial& x : basis) {
    const Rational growth = value_of(Monomial{.size = x.size}, {.size = base}, 0);
    for (std::size_t k = 0; k + 1 < samples.size(); ++k)
      samples[k].value = samples[k + 1].value - growth * samples[k].value;
    samples.pop_back();
  }
  if (samples[0].value == 0) return std::nullopt;
  const Rational ratio = samples[1].value / samples[0].value;
  if (ratio <= 1 || ratio.get_den() != 1 || !ratio.get_num().fits_slong_p()) return std::nullopt;
  for (int size = 1; size <= highest_size_power; ++size) {
    if (ratio == value_of(Monomial{.size = size}, {.size = base}, 0)) return Monomial{.size = size};
  }
  return Monomial{.base = ratio.get_num().get_si()};
}

/// The fit of one count: a cost, or its calls.
class CountFit {
 public:
  CountFit(PointCounter& counter, const FormulaDomain& domain, std::size_t cost, bool of_calls,
           std::set<CostPoint>& used)
      : counter_(counter), domain_(domain), cost_(cost), of_calls_(of_calls), used_(used) {}

  [[nodiscard]] std::optional<Coefficients> find() {
    if (!add_side()) return std::nullopt;
    if (counter_.fixes_side()) return sides_.front().second;
    // A term may vanish at one side, and show only at a later one.
    Coefficients all;
    std::set<Monomial> done;
    for (std::size_t side = 0; side <= spare_equations || side < sides_.size(); ++side) {
      if (side == sides_.size() && !add_side()) return std::nullopt;
      for (const auto& term : Coefficients(sides_[side].second)) {
        if (done.insert(term.first).second && !fit_in_side(term.first, all)) return std::nullopt;
      }
    }
    return all;
  }

  [[nodiscard]] std::optional<Coefficients> fit_in_size(Index side) {
    for (Basis basis : size_bases(domain_.steps)) {
      auto some = samples(side, basis.size() + spare_equations);
      if (!some) continue;
      if (auto found = solved(basis, *some)) return found;
      const auto other =
          domain_.steps == Steps::powers ? other_power(basis, domain_.base, *some) : std::nullopt;
      if (!other) continue;
      // Its base and its coefficient have taken the spare equations.
      basis.push_back(*other);
      if (const auto more = samples(side, basis.size() + spare_equations)) some = more;
      if (auto found = solved(basis, *some)) return found;
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] std::optional<std::vector<Sample>> samples(Index side, std::size_t how_many) {
    // Where any N will do, those below the side are special too.
    const Index first = domain_.least_step *
                        (domain_.steps == Steps::multiples && domain_.side_power == 0 ? side : 1);
    std::vector<Sample> found;
    for (Index step = first; found.size() < how_many; ++step) {
      const PointCounts& counts = counter_.at(domain_, step, side);
      if (!counts) return std::nullopt;
      found.push_back({{*domain_.size_at(step, side), side},
                       step,
                       (of_calls_ ? counts.calls : counts.cost).at(cost_)});
      used_.insert(found.back().point);
    }
    return found;
  }

  [[nodiscard]] bool add_side() {
    const Index side = sides_.empty()                 ? domain_.least_side
                       : domain_.side_is_power_of_two ? 2 * sides_.back().first
                                                      : sides_.back().first + 1;
    std::optional<Coefficients> found = fit_in_size(side);
    if (found) sides_.emplace_back(side, std::move(*found));
    return found.has_value();
  }

  [[nodiscard]] bool fit_in_side(const Monomial& term, Coefficients& all) {
    for (const Basis& basis : side_bases(domain_.side_is_power_of_two)) {
      while (sides_.size() < basis.size() + spare_equations) {
        if (!add_side()) return false;
      }
      std::vector<Sample> some;
      for (const auto& [side, terms] : sides_)
        some.push_back({{.side = side}, 0, terms.contains(term) ? terms.at(term) : Rational()});
      const std::optional<Coefficients> found = solved(basis, some);
      if (!found) continue;
      for (const auto& [in_side, coefficient] : *found) {
        Monomial product = term;
        product.side = in_side.side;
        product.side_logs = in_side.side_logs;
        all[product] = coefficient;
      }
      return true;
    }
    return false;
  }

  PointCounter& counter_;
  const FormulaDomain& domain_;
  std::size_t cost_;
  bool of_calls_;
  std::set<CostPoint>& used_;
  std::vector<std::pair<Index, Coefficients>> sides_;
};

/// Whether no cost is a polynomial on the multiples of 48s², which lie in every domain of
/// multiples.
bool rules_out_multiples(PointCounter& counter, Index side) {
  const FormulaDomain narrowest{Steps::multiples, 48, 2, 2, false, 1, side};
  std::set<CostPoint> unused;
  for (std::size_t cost = 0; cost < kinds_of_cost; ++cost) {
    if (counter.counts(cost) && CountFit(counter, narrowest, cost, false, unused).fit_in_size(side))
      return false;
  }
  return static_cast<bool>(counter.at(narrowest, 1 + highest_size_power + spare_equations, side));
}

}  // namespace

std::vector<FormulaDomain> candidate_domains(PointCounter& counter) {
  const Index least_side = counter.fixes_side() ? counter.side() : 4;
  std::vector<FormulaDomain> domains;
  const auto add = [&](FormulaDomain domain, Index least_step) {
    domain.least_step = least_step;
    domain.least_side = least_side;
    if (domain.base_at(least_side) > 1) domains.push_back(domain);
  };
  for (const int side_power : {0, 1, 2}) {
    for (const Index factor : {1, 2, 3, 4, 8, 16}) add({Steps::multiples, factor, side_power}, 3);
  }
  if (rules_out_multiples(counter, least_side)) domains.clear();
  add({Steps::powers_of_side, 1, 0}, 3);
  // A fast product may overflow before it has enough levels from k = 2 on.
  for (const auto& [factor, least_step] : {std::pair(1, 2), {1, 0}, {2, 0}}) {
    for (Index base = 2; base <= largest_base; ++base)
      add({Steps::powers, factor, 1, base}, least_step);
  }
  add({Steps::powers, 1, 2}, 2);
  if (counter.fixes_side()) return domains;
  // A recursion that halves goes on below the side, and a step may need an even one.
  add({Steps::multiples, 1, 1, 2, true}, 3);
  add({Steps::powers, 1, 1, 2, true}, 2);
  return domains;
}

std::pair<double, int> growth_in_size(const Monomial& monomial, const FormulaDomain& domain) {
  return {monomial.size + std::log(static_cast<double>(monomial.base)) /
                              std::log(static_cast<double>(domain.base)),
          monomial.levels};
}

std::optional<Formula> fit_exactly(PointCounter& counter, const FormulaDomain& domain,
                                   std::size_t cost, std::set<CostPoint>& used) {
  // Each call pays ℓ once. That the calls do not depend on ℓ is left for the confirmation to test.
  Formula formula;
  for (int latency = 0; latency <= (counter.fixes_latency() ? 0 : 1); ++latency) {
    const auto found = CountFit(counter, domain, cost, latency == 1, used).find();
    if (!found) return std::nullopt;
    for (const auto& [monomial, x] : *found) {
      if (!x.get_num().fits_slong_p() || !x.get_den().fits_slong_p()) return std::nullopt;
      formula.push_back({x.get_num().get_si(), x.get_den().get_si(), monomial});
      formula.back().of.latency = latency;
    }
  }
  std::ranges::sort(formula, std::greater(), [&](const FormulaTerm& term) {
    return std::tuple(-term.of.latency, growth_in_size(term.of, domain), term.of.side,
                      term.of.side_logs);
  });
  return formula;
}

}  // namespace tandem::experiments::detail
