#pragma once

#include <tandem/algorithms/blocks/digits.hpp>
#include <tandem/experiments/catalogue/problem_base.hpp>

namespace tandem::experiments {

struct IntegerSizes {
  /// The digits of the two factors.
  tcu::Index longer = 0;
  tcu::Index shorter = 0;
  /// κ′
  int digit_bits = 0;

  void name_sides(const auto& visit) {
    visit("longer", longer);
    visit("shorter", shorter);
    visit("digit_bits", digit_bits);
  }
};

/// The problem of multiplying two signed integers. A solver gets the digits of both, and an
/// unwritten row as long as both together.
class IntegerProduct
    : public ProblemBase<IntegerSizes,
                         std::function<void(tcu::Machine&, algorithms::Digits, algorithms::Digits,
                                            algorithms::Digits)>> {
 public:
  [[nodiscard]] static ProblemInfo info();
  explicit IntegerProduct(const Request& request);
};

}  // namespace tandem::experiments
