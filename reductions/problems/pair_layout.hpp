// How the contraction of two tensors becomes matrix products.
#pragma once

#include <tandem/algorithms/tensors/contraction.hpp>

#include <array>

namespace tandem::reductions::detail {

/// The indices of A, B and C, each in the order of its memory.
using Pair = std::array<std::string, 3>;

/// The indices of a pair that are a product's rows, its inner side and its columns. The others are
/// the batch.
struct ProductIndices {
  std::string rows;
  std::string inner;
  std::string cols;

  [[nodiscard]] static ProductIndices of(const Pair& pair);
};

struct PairLayout {
  /// The products are Cᵀ = Bᵀ·Aᵀ, and all that follows has A and B exchanged.
  bool exchanged = false;
  /// The run of indices along each side of a view. All others are looped over.
  ProductIndices views{};
  /// The tensors that the products work on, and which of them are copies. If an inner index is
  /// looped over, the copy of C has it too, and is then summed over it.
  Pair tensors{};
  std::array<bool, 3> copied{};

  /// The one that takes least time by strips at ℓ = 0, on a unit of this side.
  [[nodiscard]] static PairLayout best(const Pair& pair, const algorithms::Contraction& whole,
                                       tcu::Index side);
};

}  // namespace tandem::reductions::detail
