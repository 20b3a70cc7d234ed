#pragma once

#include <tandem/experiments/problems/host_matrix.hpp>
#include <tandem/experiments/problems/matrices/stencil_sweeps.hpp>

#include <vector>

namespace tandem::experiments {

/// Checks every cell against k direct sweeps.
///
/// A convolution by DFT rounds every cell relative to the largest, and k sweeps multiply a wave by
/// up to ρ^k. So the worst case of rounding is 64(k + 16)·ε times the larger of the answer's
/// largest cell and ρ^k times the input's.
template <algorithms::StencilWord T>
class StencilCheck {
 public:
  /// Throws InputError if the sweeps overflow.
  StencilCheck(const StencilSizes& sizes, const HostMatrix<T>& grid, const HostMatrix<T>& weights);

  [[nodiscard]] Assessment assess(tcu::Machine& machine, const tcu::View<T>& result) const;

 private:
  std::vector<T> expected_;
  double largest_input_ = 0;
  double largest_cell_ = 0;
  double growth_ = 1;
  double worst_ = 0;
};

}  // namespace tandem::experiments
