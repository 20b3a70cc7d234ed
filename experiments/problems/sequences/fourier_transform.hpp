#pragma once

#include <tandem/algorithms/dft.hpp>
#include <tandem/experiments/catalogue/problem_base.hpp>

namespace tandem::experiments {

struct TransformSizes {
  tcu::Shape shape;
  /// One transform of the whole matrix, and not one of each column.
  bool two_dimensional = false;
  algorithms::Direction direction = algorithms::Direction::forward;

  void name_sides(const auto& visit) {
    visit("rows", shape.rows);
    visit("cols", shape.cols);
    visit("2d", two_dimensional);
    visit("inverse", direction);
  }

  /// The points of one transform.
  [[nodiscard]] tcu::Index length() const {
    return two_dimensional ? tcu::exact_product(shape.rows, shape.cols) : shape.rows;
  }
};

/// The problem of the discrete Fourier transform. A solver gets x and an unwritten y.
class FourierTransform
    : public ProblemBase<TransformSizes, std::function<void(tcu::Machine&, tcu::View<tcu::Complex>,
                                                            tcu::View<tcu::Complex>)>> {
 public:
  [[nodiscard]] static ProblemInfo info();
  explicit FourierTransform(const Request& request);
};

}  // namespace tandem::experiments
