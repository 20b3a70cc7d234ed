#include <tandem/algorithms/karatsuba.hpp>
#include <tandem/algorithms/polyeval.hpp>
#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/problems/sequences/integer_product.hpp>
#include <tandem/experiments/problems/sequences/polynomial_values.hpp>
#include <tandem/reductions/models/integer_limbs.hpp>

namespace tandem::experiments::detail {
namespace {

Plan<IntegerProduct> plan_intmul(const Request& request, const IntegerSizes& sizes) {
  const double m = real(request.parameters.m);
  const double d = real(sizes.shorter);
  const TimeBound bound{.source = "Theorem 9",
                        .formula = sizes.longer == sizes.shorter
                                       ? "O(d²/√m + ℓd/m)"
                                       : "O(Dd/√m + ℓd/m) for D ≥ d digits",
                        .calls = d / m,
                        .rest = real(sizes.longer) * d / std::sqrt(m),
                        .assumes = "d ≥ m",
                        .applies = d >= m,
                        .of_paper = true};
  return {.solve = [sizes](Machine& machine, auto a, auto b,
                           auto c) { algorithms::intmul(machine, a, b, c, sizes.digit_bits); },
          .claims = {.time_bounds = {bound},
                     .classes = {as_long_multiplication(sizes.longer, sizes.shorter)},
                     .unit_word = tcu::WordType::int64}};
}

Plan<IntegerProduct> plan_karatsuba(const Request& request, const IntegerSizes& sizes) {
  const double m = real(request.parameters.m);
  const double s = std::sqrt(m);
  const double d = real(sizes.shorter);
  const auto leaves = [&](double digits) {
    return real(sizes.longer) / d * std::pow(d / digits, std::log2(3.0));
  };
  const std::string each =
      sizes.longer == sizes.shorter ? "" : " for each d digits of the longer factor";
  const TimeBound stated{.source = "Theorem 10",
                         .formula = "O((d/√m)^log₂3·(√m + ℓ/√m))" + each,
                         .calls = leaves(s) / s,
                         .rest = leaves(s) * s,
                         .assumes = "d ≥ m",
                         .applies = d >= m,
                         .of_paper = true};
  const TimeBound corrected =
      attained(stated, "O((d/m)^log₂3·(m^1.5 + ℓ))" + each, leaves(m), leaves(m) * m * s,
               "The paper's base case charges only 1/√m of a call for a product of √m digits, but "
               "the unit takes whole calls. Stopping the recursion at m digits, which fill one "
               "call, wins back only a part of that.");
  // Of a longer factor, the bounds take one piece as long as the shorter.
  const std::vector<reductions::Membership> memberships =
      d > m ? std::vector{{classes::karatsuba, sizes.shorter},
                          reductions::as_karatsuba_tree(sizes.shorter, request.parameters.m)}
            : std::vector{as_long_multiplication(sizes.longer, sizes.shorter)};
  // Each level's sums take one more bit, which a narrow unit may not have.
  const int word_bits =
      sizes.digit_bits + 1 + static_cast<int>(std::max(0.0, std::ceil(std::log2(d / m))));
  const auto solve = [sizes, word_bits, limb_bits = request.exact_bits()](Machine& machine, auto a,
                                                                          auto b, auto c) {
    reductions::IntegerLimbs limbs(machine, limb_bits, word_bits);
    algorithms::karatsuba(limbs, a, b, c, sizes.digit_bits);
  };
  return {.solve = solve,
          .claims = {.time_bounds = {stated, corrected},
                     .classes = memberships,
                     .unit_word = tcu::WordType::int64,
                     .method = d > m ? "Karatsuba's recursion" : ""}};
}

Plan<PolynomialValues> plan_polyeval(const Request& request, const PolynomialSizes& sizes) {
  const double m = real(request.parameters.m);
  const double n = real(sizes.coefficients);
  const double p = real(sizes.points);
  const TimeBound bound{.source = "Theorem 11",
                        .formula = "O(pn/√m + p√m + ℓn/m)",
                        .calls = n / m,
                        .rest = p * n / std::sqrt(m) + p * std::sqrt(m),
                        .assumes = "p ≥ √m and n ≥ m",
                        .applies = p >= std::sqrt(m) && n >= m,
                        .of_paper = true};
  const auto solve = [field = sizes.field,
                      limb_bits = sizes.field ? request.exact_bits() : 0]<class T>(
                         Machine& machine, tcu::View<T> a, tcu::View<T> x, tcu::View<T> values) {
    if constexpr (std::same_as<T, tcu::Integer>) {
      reductions::IntegerLimbs limbs(machine, limb_bits, 33);
      algorithms::polyeval(limbs, a, x, values, *field);
    } else {
      algorithms::polyeval(machine, a, x, values);
    }
  };
  return {
      .solve = solve,
      .claims = {.time_bounds = {bound},
                 .classes = {reductions::as_pointwise_evaluation(sizes.coefficients, sizes.points)},
                 .unit_word = sizes.word}};
}

}  // namespace

void add_polynomial_entries(Catalogue& catalogue) {
  catalogue.add(
      oblivious("intmul", "long multiplication as a matrix product (Theorem 9)", plan_intmul));
  catalogue.add(oblivious("karatsuba", "Karatsuba's multiplication down to one call (Theorem 10)",
                          plan_karatsuba));
  catalogue.add(oblivious("polyeval", "a polynomial at many points (Theorem 11)", plan_polyeval));
}

}  // namespace tandem::experiments::detail
