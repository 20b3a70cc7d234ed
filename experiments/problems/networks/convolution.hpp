#pragma once

#include <tandem/experiments/problems/matrices/matrix_product.hpp>
#include <tandem/reductions/problems/convolution.hpp>

namespace tandem::experiments {

struct ConvolutionSizes {
  reductions::ConvolutionLayer layer;
  tcu::WordType word = tcu::WordType::float64;

  void name_sides(const auto& visit) {
    visit("height", layer.image.rows);
    visit("width", layer.image.cols);
    visit("channels", layer.channels);
    visit("filters", layer.filters);
    visit("kernel_rows", layer.kernel.rows);
    visit("kernel_cols", layer.kernel.cols);
    visit("stride", layer.stride);
  }
};

/// The problem of one layer of convolutions. Its solver gets the image, the filters and the
/// unwritten output, and rounds as a product does.
class Convolution : public ProblemBase<ConvolutionSizes, ProductSolver> {
 public:
  [[nodiscard]] static ProblemInfo info();
  explicit Convolution(const Request& request);
};

}  // namespace tandem::experiments
