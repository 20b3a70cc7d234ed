#pragma once

#include <tandem/algorithms/blocks/rings.hpp>
#include <tandem/experiments/catalogue/for_words.hpp>
#include <tandem/experiments/catalogue/problem_base.hpp>

#include <optional>

namespace tandem::experiments {

struct PolynomialSizes {
  tcu::Index coefficients = 0;
  tcu::Index points = 0;
  /// Where the arithmetic is, if the words are integers.
  std::optional<algorithms::PrimeField> field{};
  tcu::WordType word = tcu::WordType::float64;

  void name_sides(const auto& visit) {
    visit("coefficients", coefficients);
    visit("points", points);
    tcu::Index modulus = field ? field->prime() : 0;  // 0 stands for no field.
    visit("modulus", modulus);
    if (modulus != 0) field.emplace(modulus);
  }
};

/// A solver gets a row of coefficients, constant term first, a row of points, and an unwritten row
/// of values. Integer words are elements of the field.
template <class T>
using PolynomialSignature = void(tcu::Machine&, tcu::View<T>, tcu::View<T>, tcu::View<T>);

/// The problem of evaluating a polynomial at many points.
class PolynomialValues
    : public ProblemBase<PolynomialSizes,
                         ForWords<PolynomialSignature, double, tcu::Complex, tcu::Integer>> {
 public:
  [[nodiscard]] static ProblemInfo info();
  explicit PolynomialValues(const Request& request);
};

}  // namespace tandem::experiments
