// The paper's entries, by subject, the reductions, and what they share.
#pragma once

#include <tandem/algorithms/scheme.hpp>
#include <tandem/experiments/catalogue/catalogue.hpp>
#include <tandem/experiments/problems/matrix_product.hpp>

#include <algorithm>
#include <cmath>
#include <optional>

namespace tandem::experiments::detail {

void add_matrix_entries(Catalogue& catalogue);
void add_graph_entries(Catalogue& catalogue);
void add_fourier_entries(Catalogue& catalogue);
void add_polynomial_entries(Catalogue& catalogue);
void add_problem_reductions(Catalogue& catalogue);
void add_model_reductions(Catalogue& catalogue);

/// Bounds are evaluated in doubles.
inline double real(tcu::Count count) { return static_cast<double>(count); }

/// In a bound, a logarithm is at least 1.
inline double logarithm(double x, double base) {
  return std::max(1.0, std::log(x) / std::log(base));
}

/// The bound of Theorems 4 and 5.
[[nodiscard]] TimeBound blocked_loops_bound(const std::string& source, tcu::Index side,
                                            tcu::Index unit_words);

[[nodiscard]] Option scheme_option();
/// The scheme that `--scheme` names or whose file it gives, if it can run on such words.
[[nodiscard]] std::optional<algorithms::Scheme> chosen_scheme(const Request& request,
                                                              tcu::WordType word);
[[nodiscard]] Fields settings_of(const std::optional<algorithms::Scheme>& scheme);
/// The lower bounds that cover such a product, by the scheme or by strips, beside `time_bounds`.
[[nodiscard]] Claims product_claims(std::vector<TimeBound> time_bounds,
                                    const std::optional<algorithms::Scheme>& scheme,
                                    const ProductSizes& sizes, tcu::Index m);
/// For a ProductSolver.
[[nodiscard]] double error_growth_of(const std::optional<algorithms::Scheme>& scheme,
                                     const ProductSizes& sizes, tcu::Index m);

}  // namespace tandem::experiments::detail
