#include <tandem/experiments/problems/lazy.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/sequences/polynomial_values.hpp>
#include <tandem/experiments/problems/sum_check.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/tcu/instructions/interruption.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

using algorithms::PrimeField;
using tcu::Index;
using tcu::Integer;

template <tcu::Word T, class Ring>
std::vector<T> horner(Ring ring, const std::vector<T>& coefficients, const std::vector<T>& points) {
  std::vector<T> values(points.size());
  constexpr std::size_t abreast = 256;  // Their chains of operations are independent.
  for (std::size_t first = 0; first < points.size(); first += abreast) {
    tcu::detail::checkpoint();
    const std::size_t last = std::min(first + abreast, points.size());
    for (auto a = coefficients.rbegin(); a != coefficients.rend(); ++a) {
      for (std::size_t k = first; k < last; ++k)
        values[k] = ring.plus(ring.times(values[k], points[k]), *a);
    }
  }
  return values;
}

template <tcu::Word T>
std::vector<double> absolute(const std::vector<T>& words) {
  std::vector<double> sizes;
  sizes.reserve(words.size());
  for (const T word : words) sizes.push_back(std::abs(word));
  return sizes;
}

/// Horner's values. In floating point the worst case is 8n·ε·Σ|a_k|·|x|^k, and underflow.
template <tcu::Word T>
struct Expected {
  Expected(const std::vector<T>& a, const std::vector<T>& x,
           const std::optional<PrimeField>& field) {
    if constexpr (std::same_as<T, Integer>) {
      values = horner(*field, a, x);
      sums.resize(x.size());
    } else {
      const auto n = static_cast<double>(a.size());
      const std::vector<double> sizes = absolute(a);
      const double largest = std::max(1.0, *std::max_element(sizes.begin(), sizes.end()));
      values = horner(algorithms::WordRing<T>(), a, x);
      const std::vector<double> terms = horner(algorithms::WordRing<double>(), sizes, absolute(x));
      for (std::size_t k = 0; k < x.size(); ++k) {
        if (!(2 * std::max(terms[k], std::pow(std::abs(x[k]), n - 1)) <= Rounding<T>::largest)) {
          refuse("the powers of point {} overflow; scale the points, or use --modulus", k + 1);
        }
        // Powers that underflow count as terms, or a large coefficient would make them errors.
        const double lost = Rounding<T>::underflow * largest;
        sums.push_back({std::abs(values[k]), terms[k] + n * n * lost / Rounding<T>::epsilon, n,
                        8 * n * (Rounding<T>::epsilon * terms[k] + lost)});
      }
    }
  }

  [[nodiscard]] Assessment assess(const std::vector<T>& found) const {
    SumCheck<T> check;
    for (std::size_t k = 0; k < found.size(); ++k) {
      const T error = algorithms::WordRing<T>().minus(found[k], values[k]);
      if (const char* const fault = check.add(magnitude(error), sums[k]))
        return {fmt::format("the value at point {} {}", k + 1, fault)};
    }
    return check.overall();
  }

  std::vector<T> values;
  std::vector<ExpectedSum> sums;
};

std::optional<PrimeField> field_of(const Request& request) {
  const auto modulus = request.integer("modulus", 2);
  if (!modulus) return std::nullopt;
  if (request.has("word")) throw InputError("--modulus makes the words integers; drop --word");
  try {
    return PrimeField(*modulus);
  } catch (const std::invalid_argument& error) {
    refuse("--modulus {}; try 65537 or 998244353", error.what());
  }
}

/// A row of the file, or of `length` random entries. Points stay inside the unit circle.
template <tcu::Word T>
HostMatrix<T> row_of(const Request& request, Inputs& inputs, std::size_t k, Index length,
                     const std::optional<PrimeField>& field) {
  const RandomEntries random(request.seed, k + 1);
  if constexpr (std::same_as<T, Integer>) {
    if (inputs.has(k) && inputs.files[k].word() != tcu::WordType::int64) {
      refuse("{}: --modulus needs an 'integer' file; correct the banner, or drop the option",
             inputs.files[k].path());
    }
    const auto entry =
        inputs.has(k) ? inputs.matrix<T>(k, {1, length}).entry : [random](Index i, Index j) {
          return static_cast<Integer>(random.bits(i, j) >> 1);
        };
    return {{1, length}, [entry, field](Index i, Index j) { return field->reduce(entry(i, j)); }};
  } else {
    if (inputs.has(k)) return inputs.matrix<T>(k, {1, length});
    const double scale = std::same_as<T, tcu::Complex> ? std::sqrt(0.5) : 1;
    return {{1, length}, [=](Index i, Index j) { return random.word<T>(i, j) * scale; }};
  }
}

}  // namespace

ProblemInfo PolynomialValues::info() {
  return {
      .name = "polynomial-values",
      .summary = "a polynomial at many points",
      .files = "COEFFICIENTS POINTS",
      .min_files = 2,
      .max_files = 2,
      .generates = "N random coefficients",
      .verifier = "Horner's rule",
      .options = {{.name = "points",
                   .value = "P",
                   .help = "Generate P points (default N)",
                   .for_generated = true},
                  {"modulus", "PRIME", "Compute in the field of this prime, which is below 2^32"},
                  word_option(words_of<double, tcu::Complex>())}};
}

PolynomialValues::PolynomialValues(const Request& request) {
  sizes_.field = field_of(request);
  Inputs inputs(request, instance_.notes);
  sizes_.word = sizes_.field ? tcu::WordType::int64 : inputs.word(words_of<double, tcu::Complex>());
  sizes_.coefficients = inputs.vector_length(0, "the coefficients");
  sizes_.points = request.integer("points", 1).value_or(inputs.vector_length(1, "the points"));

  with_one_of<double, tcu::Complex, Integer>(sizes_.word, [&]<tcu::Word T>(T) {
    const auto a = row_of<T>(request, inputs, 0, sizes_.coefficients, sizes_.field);
    const auto x = row_of<T>(request, inputs, 1, sizes_.points, sizes_.field);
    const Lazy<Expected<T>> expected(
        [a, x, field = sizes_.field] { return Expected<T>(a.row(0), x.row(0), field); });
    keep({.place = placing<T>({a, x}, x.shape),
          .check = [expected](const Solved& solved) { return expected->assess(solved.words<T>()); },
          .write = write_transposed});
  });
  instance_.fields = {
      {"coefficients", sizes_.coefficients},
      sizes_.field ? Field{"modulus", sizes_.field->prime()} : word_field(sizes_.word)};
  // A constant polynomial need not look at the points.
  instance_.input_words =
      tcu::exact_sum(sizes_.coefficients, sizes_.coefficients > 1 ? sizes_.points : 0);
  instance_.output_words = sizes_.points;
  instance_.result = {{"points", sizes_.points}};
}

}  // namespace tandem::experiments
