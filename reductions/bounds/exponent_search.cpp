#include <tandem/reductions/bounds/exponent_search.hpp>

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

namespace tandem::reductions::detail {
namespace {

/// The variables are the exponent s of each place, the logarithm of each array's weight, and the
/// exponent t of each index. Indices that lie in the same places count as one.
class ExponentProblem {
 public:
  ExponentProblem(const ContractionTerms& terms, double memory)
      : terms_(terms), memory_(memory), places_(terms.places.size()), arrays_(terms.words.size()) {
    std::map<std::vector<double>, double> merged;
    for (const auto& [index, side] : terms.sides) {
      std::vector<double> row;
      for (const ContractionTerms::Place& place : terms.places)
        row.push_back(place.indices.find(index) == std::string::npos ? 0 : 1);
      if (side > 1) merged[row] += std::log(static_cast<double>(side));
    }
    for (const auto& [row, log_side] : merged) {
      rows_.push_back(row);
      log_sides_.push_back(log_side);
    }
  }

  [[nodiscard]] std::size_t variables() const { return places_ + arrays_ + rows_.size(); }

  /// From these exponents and weights, by sequential quadratic programming.
  [[nodiscard]] SearchResult climb(const SearchResult& start, bool varies_weights, int most_steps) {
    std::vector<double> z(start.exponents.begin(), start.exponents.end());
    for (const long double weight : start.weights)
      z.push_back(std::log(static_cast<double>(weight)));
    for (const std::vector<double>& row : rows_)
      z.push_back(std::max(0.0, 1 - std::inner_product(row.begin(), row.end(), z.begin(), 0.0)));
    std::vector<double> least(z.size(), 0);
    std::vector<double> most(z.size(), 1);
    std::fill_n(least.begin(), places_, 1e-8);
    std::fill_n(least.begin() + std::ssize(terms_.places), arrays_, varies_weights ? -40 : 0);
    std::fill_n(most.begin() + std::ssize(terms_.places), arrays_, 0);
    for (std::size_t k = 0; k < z.size(); ++k) z[k] = std::clamp(z[k], least[k], most[k]);

    const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> solver(
        nlopt_create(NLOPT_LD_SLSQP, static_cast<unsigned>(z.size())), nlopt_destroy);
    if (!solver) throw std::bad_alloc();
    nlopt_set_lower_bounds(solver.get(), least.data());
    nlopt_set_upper_bounds(solver.get(), most.data());
    nlopt_set_max_objective(
        solver.get(),
        [](unsigned, const double* at, double* slopes, void* self) {
          return static_cast<ExponentProblem*>(self)->log_bound(at, slopes);
        },
        this);
    const std::vector<double> tolerances(rows_.size() + 1, 1e-6);
    nlopt_add_inequality_mconstraint(
        solver.get(), static_cast<unsigned>(tolerances.size()),
        [](unsigned, double* lacks, unsigned, const double* at, double* slopes, void* self) {
          static_cast<ExponentProblem*>(self)->constraints(at, lacks, slopes);
        },
        this, tolerances.data());
    nlopt_set_ftol_abs(solver.get(), 1e-10);
    nlopt_set_maxeval(solver.get(), most_steps);
    double value = 0;
    nlopt_optimize(solver.get(), z.data(), &value);  // Even if it fails, it leaves its best point.

    SearchResult found{{z.begin(), z.begin() + std::ssize(terms_.places)}, {}};
    for (std::size_t a = 0; a < arrays_; ++a) found.weights.push_back(std::exp(z[places_ + a]));
    return found;
  }

 private:
  /// log(κW + Σ(1 − w)·words), and its slopes if they are asked for.
  double log_bound(const double* z, double* slopes) const {
    const double* const log_weights = z + places_;
    std::vector<double> pooled(arrays_);
    for (std::size_t p = 0; p < places_; ++p) pooled[terms_.places[p].array] += z[p];
    const double power = std::max(std::accumulate(z, z + places_, -1.0), 1e-9);
    const double log_sums = std::log(static_cast<double>(terms_.mirrored_sums));
    double log_main =
        static_cast<double>(std::log(terms_.count * terms_.mirrored_terms)) +
        power * std::log(power / memory_) - z[places_ - 1] * log_sums -
        std::inner_product(log_sides_.begin(), log_sides_.end(), log_weights + arrays_, 0.0);
    long double rest = 0;
    for (std::size_t a = 0; a < arrays_; ++a) {
      log_main += pooled[a] * (log_weights[a] - std::log(pooled[a]));
      rest -= std::expm1(log_weights[a]) * terms_.words[a];
    }
    const long double main = std::exp(static_cast<long double>(log_main));
    const long double bound = main + rest;
    if (slopes != nullptr) {
      const auto share = static_cast<double>(main / bound);
      for (std::size_t p = 0; p < places_; ++p) {
        const std::size_t a = terms_.places[p].array;
        slopes[p] = share * (std::log(power / memory_ / pooled[a]) + log_weights[a] -
                             (p + 1 == places_ ? log_sums : 0));
        slopes[places_ + a] = share * pooled[a] - std::exp(log_weights[a]) *
                                                      static_cast<double>(terms_.words[a] / bound);
      }
      for (std::size_t d = 0; d < rows_.size(); ++d)
        slopes[places_ + arrays_ + d] = -share * log_sides_[d];
    }
    return static_cast<double>(std::log(bound));
  }

  /// What each index lacks of being covered, and what the sum of the s lacks of being above 1.
  void constraints(const double* z, double* lacks, double* slopes) const {
    for (std::size_t d = 0; d <= rows_.size(); ++d) {
      const bool is_index = d < rows_.size();
      std::vector<double> row = is_index ? rows_[d] : std::vector<double>(places_, 1);
      row.resize(variables());
      if (is_index) row[places_ + arrays_ + d] = 1;
      lacks[d] = (is_index ? 1 : 1.0001) - std::inner_product(row.begin(), row.end(), z, 0.0);
      if (slopes != nullptr) std::ranges::transform(row, slopes + d * variables(), std::negate<>());
    }
  }

  const ContractionTerms& terms_;
  double memory_;
  std::size_t places_;
  std::size_t arrays_;
  /// For each index: 1 for each place that has it, and the logarithm of its side.
  std::vector<std::vector<double>> rows_;
  std::vector<double> log_sides_;
};

}  // namespace

// The first start has all weights 1. Each of the others discounts some of the largest arrays, as
// pays where a schedule can get by with moving those only once.
std::vector<SearchResult> search_exponents(const ContractionTerms& terms, double memory) {
  ExponentProblem problem(terms, memory);
  const SearchResult halves{std::vector<long double>(terms.places.size(), 0.55L),
                            std::vector<long double>(terms.words.size(), 1)};
  // A step takes time as the cube of the variables, so a large problem gets fewer.
  const double steps = 4e7 / std::pow(static_cast<double>(problem.variables()), 3);
  const auto most_steps = static_cast<int>(std::clamp(steps / 3, 30.0, 150.0));
  const auto most_starts = static_cast<std::size_t>(std::max(2.0, steps / most_steps));

  std::vector<SearchResult> found{problem.climb(halves, false, most_steps)};
  found.push_back(problem.climb(found.front(), true, most_steps));
  std::vector<std::size_t> largest(terms.words.size());
  std::iota(largest.begin(), largest.end(), 0);
  std::ranges::stable_sort(largest, std::greater<>(),
                           [&](std::size_t a) { return terms.words[a]; });
  SearchResult start = halves;
  for (std::size_t k = 0; k + 1 < largest.size() && k < 3 && found.size() < most_starts; ++k) {
    start.weights[largest[k]] = 0.1L;
    found.push_back(problem.climb(start, true, most_steps));
  }
  return found;
}

}  // namespace tandem::reductions::detail
