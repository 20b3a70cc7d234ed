// The classes that a contraction defines. docs/theory/contraction-bounds.md explains them.
#pragma once

#include <tandem/algorithms/tensors/pair_order.hpp>
#include <tandem/reductions/bounds/memberships.hpp>

namespace tandem::reductions {

/// What a string of einsum cannot say of an algorithm's terms.
struct ContractionShape {
  /// A name for each input, as in "L,L". Inputs that share any words must have the same name.
  std::string arrays{};
  /// Keeps only some terms, as in "i>=j>k" or "i>k,j>k". It can order up to six indices, which must
  /// have equal sides.
  std::string where{};
};

/// The class of an algorithm that forms every term of this contraction from its own factors, and
/// adds it into its entry of the output. So no partial product serves two terms, and the entries of
/// an array are different words, as those of a Toeplitz view are not. It may do anything else too,
/// and its operands and sums need not be its input and output. Throws std::invalid_argument for a
/// malformed string.
[[nodiscard]] Membership as_contraction(std::string_view spec, const algorithms::Sides& sides,
                                        const ContractionShape& shape = {});
/// The same with one side for all indices.
[[nodiscard]] Membership as_contraction(std::string_view spec, tcu::Index side,
                                        const ContractionShape& shape = {});

/// For a run whose input and output are the contraction's own arrays: by one loop over all indices,
/// or by the stages of `stages_of`.
[[nodiscard]] Membership as_fused_loop(const algorithms::Contraction& whole);
[[nodiscard]] Membership as_pairs(const algorithms::Contraction& whole,
                                  const std::vector<algorithms::Stage>& stages);

/// Classical products whose factors are all input, and whose results are all output. There are so
/// many of each shape.
[[nodiscard]] Membership as_classical_products(
    const std::vector<std::pair<ProductShape, tcu::Count>>& products);

/// A layer of convolutions with an `output` of so many pixels, which uses `image` pixels.
[[nodiscard]] Membership as_direct_convolution(tcu::Count image, tcu::Shape kernel,
                                               tcu::Shape output, tcu::Index stride,
                                               tcu::Index channels, tcu::Index filters);

namespace detail {

/// All terms, of separate arrays.
[[nodiscard]] ContractionTerms terms_of(const algorithms::Contraction& whole);
[[nodiscard]] ContractionTerms terms_of(const algorithms::Contraction& whole,
                                        const ContractionShape& shape);

}  // namespace detail
}  // namespace tandem::reductions
