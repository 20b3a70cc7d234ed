#pragma once

#include <tandem/experiments/problems/matrices/matrix_product.hpp>

namespace tandem::experiments {

struct FactorSizes {
  /// The coefficients of each factor.
  tcu::Index first = 0;
  tcu::Index second = 0;
  tcu::WordType word = tcu::WordType::float64;
  /// For integers, at least ‖a‖₂·‖b‖₂, and so at least every coefficient of the product. It tells
  /// an algorithm in floating point whether it can be exact. 0 if there is no data.
  double norms = 0;

  [[nodiscard]] tcu::Index product() const { return tcu::exact_sum(first, second) - 1; }

  void name_sides(const auto& visit) {
    visit("first", first);
    visit("second", second);
  }
};

/// The problem of multiplying two polynomials. A solver gets two rows of coefficients, constant
/// term first, and an unwritten row for their product.
class PolynomialProduct
    : public ProblemBase<FactorSizes,
                         ForWords<ProductSolver::Signature, double, tcu::Complex, tcu::Integer>> {
 public:
  [[nodiscard]] static ProblemInfo info();
  explicit PolynomialProduct(const Request& request);
};

}  // namespace tandem::experiments
