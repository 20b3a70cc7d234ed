#pragma once

#include <tandem/algorithms/tensors/contraction.hpp>
#include <tandem/experiments/catalogue/problem_base.hpp>

namespace tandem::experiments {

struct ContractionSizes {
  algorithms::Contraction contraction;
  tcu::WordType word = tcu::WordType::float64;

  friend bool operator==(const ContractionSizes&, const ContractionSizes&) = default;
};

/// The problem of any string of NumPy's einsum. Its solver gets the inputs and the unwritten
/// output, each in the shape of `Contraction::matrix_of`. Its `error_growth` is a multiple of ε
/// times the product of the inputs' largest entries.
class TensorContraction : public ProblemBase<ContractionSizes, AnySolver> {
 public:
  [[nodiscard]] static ProblemInfo info();
  explicit TensorContraction(const Request& request);
};

}  // namespace tandem::experiments
