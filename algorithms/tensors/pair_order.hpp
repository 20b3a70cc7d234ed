// A contraction as a sequence of smaller ones, each of one or two inputs.
#pragma once

#include <tandem/algorithms/tensors/contraction.hpp>

namespace tandem::algorithms {

/// Tensors have numbers: first the inputs, and then the result of each stage in turn.
struct Stage {
  std::vector<std::size_t> tensors;
  Contraction contraction;
};

/// First each input is summed over the indices that no other array has. Then the tensors are
/// contracted two at a time, in an order with the fewest multiplications. Each tensor is used once,
/// and the last stage gives the output.
[[nodiscard]] std::vector<Stage> stages_of(const Contraction& whole);

}  // namespace tandem::algorithms
