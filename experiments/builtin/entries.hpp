// The paper's entries, by subject, the reductions, and what they share.
#pragma once

#include <tandem/algorithms/blocks/scheme.hpp>
#include <tandem/experiments/catalogue/catalogue.hpp>
#include <tandem/experiments/problems/matrices/matrix_product.hpp>
#include <tandem/experiments/problems/sequences/fourier_transform.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/reductions/bounds/contraction_classes.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace tandem::experiments::detail {

using tcu::Index, tcu::Machine;
namespace classes = reductions::classes;

void add_matrix_entries(Catalogue& catalogue);
void add_graph_entries(Catalogue& catalogue);
void add_fourier_entries(Catalogue& catalogue);
void add_polynomial_entries(Catalogue& catalogue);
void add_native_entries(Catalogue& catalogue);
void add_twin_entries(Catalogue& catalogue);
void add_problem_reductions(Catalogue& catalogue);
void add_inverse_entries(Catalogue& catalogue);
void add_network_entries(Catalogue& catalogue);
void add_contraction_entries(Catalogue& catalogue);
void add_model_reductions(Catalogue& catalogue);

/// Bounds are evaluated in doubles.
inline double real(tcu::Count count) { return static_cast<double>(count); }

/// In a bound, a logarithm is at least 1.
inline double logarithm(double x, double base) {
  return std::max(1.0, std::log(x) / std::log(base));
}

/// A reduction's claim on its own steps.
inline Claims own_work(std::string formula, double steps) {
  return {{{.formula = std::move(formula), .rest = steps}}};
}

/// What an algorithm attains in place of a stated bound, under the same conditions.
inline TimeBound attained(TimeBound stated, std::string formula, double calls, double rest,
                          std::string reason = {}) {
  stated.formula = std::move(formula);
  stated.calls = calls;
  stated.rest = rest;
  stated.as_stated = false;
  stated.reason = std::move(reason);
  return stated;
}

/// The entry of an algorithm whose instructions depend on the sizes alone.
template <Problem P>
Entry<P> oblivious(const char* name, const char* summary,
                   Plan<P> (*plan)(const Request&, const typename P::Sizes&),
                   std::vector<Option> options = {}) {
  return {name, summary, plan, std::move(options), /*oblivious=*/true};
}

/// The same for a problem reduction.
template <Problem P, Problem Q>
Reduction<P, Q> reduction(const char* name, const char* summary, const char* default_solver,
                          Plan<P> (*plan)(const Request&, const typename P::Sizes&, Oracle<Q>&),
                          std::vector<KeptClass<P>> keeps = {}) {
  return {name, summary, default_solver, plan, std::move(keeps), {}, /*oblivious=*/true};
}

/// The entry of a native that needs `least` words. It is oblivious unless there is a reason.
template <Problem P>
Entry<P> native(const std::string& name, const char* summary,
                Plan<P> (*plan)(const Request&, const typename P::Sizes&, Index memory),
                Index least, const char* why_not_oblivious = "") {
  const auto within_memory = [=](const Request& request, const typename P::Sizes& sizes) {
    const Index memory = request.io_parameters().memory;
    if (memory < least) {
      refuse("M = {} words are too few for {}; the least that would do is --memory {}",
             memory + request.io.spare_words(), name, least + request.io.spare_words());
    }
    Plan<P> made = plan(request, sizes, memory);
    made.settings.push_back({"memory", memory});
    return made;
  };
  return {.name = name,
          .summary = fmt::format("native to external memory: {}", summary),
          .plan = within_memory,
          .oblivious = *why_not_oblivious == '\0',
          .why_not_oblivious = why_not_oblivious,
          .native = true};
}

/// The classes that an algorithm of the paper shares with its native and its twin.
[[nodiscard]] inline reductions::Membership as_classical(const ProductSizes& sizes) {
  return reductions::as_classical_products({{{sizes.rows, sizes.inner, sizes.cols}, 1}});
}
[[nodiscard]] inline reductions::Membership as_long_multiplication(Index longer, Index shorter) {
  return reductions::with_sums(classes::long_multiplication, tcu::exact_product(longer, shorter),
                               real(longer + shorter - 1));
}
[[nodiscard]] std::vector<reductions::Membership> elimination_classes(Index unknowns);
/// `side` is that of the pivot blocks. docs/theory/time-proofs.md counts the sums of an entry.
[[nodiscard]] std::vector<reductions::Membership> closure_classes(Index vertices, Index side,
                                                                  int sums_of_an_entry = 5);
/// `splits` says of a length whether the algorithm transforms it without a convolution.
[[nodiscard]] std::vector<reductions::Membership> transform_classes(
    const TransformSizes& sizes, const std::function<bool(Index)>& splits);

/// Calls `solve`, and refuses the input if it meets a zero pivot.
void refusing_zero_pivots(const std::function<void()>& solve);

inline constexpr const char* why_apsd_needs_data =
    "it squares the graph until nothing changes, and that depends on the diameter";
inline constexpr const char* why_sparse_needs_data =
    "its buckets and its rounds follow the non-zeros that it finds";
/// Throws InputError for a product that the sketches cannot take.
void require_sparse_fit(const ProductSizes& sizes);

/// The bound of Theorems 4 and 5.
[[nodiscard]] TimeBound blocked_loops_bound(const std::string& source, Index side,
                                            Index unit_words);

[[nodiscard]] Option scheme_option();
/// The scheme that `--scheme` names or whose file it gives, if it can run on such words.
[[nodiscard]] std::optional<algorithms::Scheme> chosen_scheme(const Request& request,
                                                              tcu::WordType word);
[[nodiscard]] Fields settings_of(const std::optional<algorithms::Scheme>& scheme);
/// For Claims::method.
[[nodiscard]] std::string method_of(const std::optional<algorithms::Scheme>& scheme,
                                    const ProductSizes& sizes, Index m);
/// The lower bounds that cover such a product, by the scheme or by strips, beside `time_bounds`.
[[nodiscard]] Claims product_claims(std::vector<TimeBound> time_bounds,
                                    const std::optional<algorithms::Scheme>& scheme,
                                    const ProductSizes& sizes, Index m);
/// Whether such a product is classical, by strips or by a scheme that is or that does not recurse.
[[nodiscard]] bool is_classical(const std::optional<algorithms::Scheme>& scheme,
                                const ProductSizes& sizes, Index m);
/// For a ProductSolver.
[[nodiscard]] double error_growth_of(const std::optional<algorithms::Scheme>& scheme,
                                     const ProductSizes& sizes, Index m);

}  // namespace tandem::experiments::detail
