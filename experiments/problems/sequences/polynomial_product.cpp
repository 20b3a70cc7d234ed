#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/sequences/polynomial_product.hpp>
#include <tandem/experiments/problems/sum_check.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

constexpr double polynomial_tolerance = 1e-12;

template <tcu::Word T>
double norm_of(const std::vector<T>& words) {
  Norm norm;
  for (const T word : words) norm.add(word);
  return norm.value();
}

template <class Number, tcu::Word T>
Number value_at(Number point, const std::vector<T>& coefficients) {
  Number value{};
  for (auto word = coefficients.rbegin(); word != coefficients.rend(); ++word)
    value = value * point + static_cast<Number>(*word);
  return value;
}

/// Compares c(z) with a(z)·b(z) at three points: odd ones modulo 2^64 for integers, which must
/// agree exactly, and else on the unit circle, within 10^−12·(‖c‖₂ + ‖a‖₂·‖b‖₂). An error in any
/// one coefficient moves c(z) by as much.
template <tcu::Word T>
bool is_product(const std::vector<T>& a, const std::vector<T>& b, const std::vector<T>& c) {
  const double norms = norm_of(a) * norm_of(b);
  if (!(norms * (std::integral<T> ? 1 : std::pow(std::ssize(c) + 4, 3)) <= Rounding<T>::largest)) {
    refuse("the product could overflow {} words; scale the input", word_name(tcu::word_type_of<T>));
  }
  const RandomEntries random(0, 0);
  for (tcu::Index probe = 0; probe < 3; ++probe) {
    if constexpr (std::integral<T>) {
      const std::uint64_t z = random.bits(probe, 0) | 1;
      if (value_at(z, c) != value_at(z, a) * value_at(z, b)) return false;
    } else {
      const auto z = std::polar(1.0L, 1.0L + random.fraction(probe, 0));
      const double allowed = polynomial_tolerance * (norm_of(c) + norms) +
                             std::pow(std::ssize(c), 2) * Rounding<T>::underflow;
      if (!std::isfinite(allowed) ||
          !(std::abs(value_at(z, c) - value_at(z, a) * value_at(z, b)) <= allowed))
        return false;
    }
  }
  return true;
}

/// A transform rounds each coefficient relative to the largest, so they are also compared one by
/// one: all of a short product, and of a long one the ends and evenly spaced ones between.
template <tcu::Word T>
Assessment assess_coefficients(const std::vector<T>& a, const std::vector<T>& b,
                               const std::vector<T>& c) {
  if (!is_product(a, b, c)) return {"the product does not have the factors' values"};
  if (std::integral<T>) return {};
  constexpr std::size_t ends = 16;
  const std::size_t step = 1 + (a.size() * b.size() >> 24);
  const double norms = norm_of(a) * norm_of(b);
  SumCheck<T> check(true);
  for (std::size_t k = 0; k < c.size(); ++k) {
    if (k % step != 0 && k >= ends && k + ends < c.size()) continue;
    T value{};
    ExpectedSum sum{.terms = 0};
    for (std::size_t i = k - std::min(k, b.size() - 1); i <= std::min(k, a.size() - 1); ++i) {
      value += a[i] * b[k - i];
      sum.magnitudes += magnitude(a[i] * b[k - i]);
      ++sum.terms;
    }
    sum.size = magnitude(value);
    sum.worst = polynomial_tolerance * norms +
                2 * (sum.terms + 2) * Rounding<T>::epsilon * sum.magnitudes +
                std::pow(std::ssize(c), 2) * Rounding<T>::underflow;
    sum.has_terms = sum.magnitudes > 0;
    if (!sum.has_terms) sum.magnitudes = norms;
    if (const char* const fault = check.add(magnitude(c[k] - value), sum))
      return {fmt::format("coefficient {} {}", k + 1, fault)};
  }
  return check.overall();
}

}  // namespace

ProblemInfo PolynomialProduct::info() {
  return {.name = "polynomial-product",
          .summary = "the product of two polynomials, each with its constant term first",
          .files = "A B",
          .min_files = 2,
          .max_files = 2,
          .generates = "two random polynomials of N coefficients",
          .verifier = "Horner's rule at three points",
          .options = {word_option(words_of<double, tcu::Complex, tcu::Integer>())}};
}

PolynomialProduct::PolynomialProduct(const Request& request) {
  Inputs inputs(request, instance_.notes);
  sizes_ = {inputs.vector_length(0, "a polynomial"), inputs.vector_length(1, "a polynomial"),
            inputs.word(words_of<double, tcu::Complex, tcu::Integer>())};
  with_one_of<double, tcu::Complex, tcu::Integer>(sizes_.word, [&]<tcu::Word T>(T) {
    const auto a = inputs.matrix<T>(0, {1, sizes_.first});
    const auto b = inputs.matrix<T>(1, {1, sizes_.second});
    if (std::integral<T> && !request.count_only) {
      sizes_.norms = request.size ? 9 * 9 * static_cast<double>(*request.size)
                                  : norm_of(a.row(0)) * norm_of(b.row(0));
    }
    keep({.place = placing<T>({a, b}, {1, sizes_.product()}),
          .check =
              [a, b](const Solved& x) {
                return assess_coefficients(a.row(0), b.row(0), x.words<T>());
              },
          .write = write_transposed});
  });
  instance_.fields = {{"first", sizes_.first}, {"second", sizes_.second}, word_field(sizes_.word)};
  instance_.input_words = tcu::exact_sum(sizes_.first, sizes_.second);
  instance_.output_words = sizes_.product();
  instance_.result = {{"coefficients", sizes_.product()}};
}

}  // namespace tandem::experiments
