// The sizes by which the derived bounds measure an instance. docs/theory/lower-bounds.md defines
// each.
#pragma once

#include <tandem/algorithms/blocks/scheme.hpp>
#include <tandem/reductions/bounds/classes.hpp>

#include <optional>
#include <span>

namespace tandem::reductions {

/// A is rows×inner, and B is inner×cols.
struct ProductShape {
  tcu::Index rows = 0;
  tcu::Index inner = 0;
  tcu::Index cols = 0;
};

/// The class `of`, whose size is the number of its products, with the sums that they go into.
[[nodiscard]] Membership with_sums(const AlgorithmClass& of, tcu::Count products, long double sums);
/// So many classical squarings of an N×N matrix, one after the other. There must be one.
[[nodiscard]] Membership as_classical_squares(tcu::Index n, tcu::Count squarings);
[[nodiscard]] Membership as_elimination(tcu::Index unknowns);
/// The updates of the entries that lie below and to the right of each pivot block of this side.
[[nodiscard]] Membership as_block_elimination(tcu::Index unknowns, tcu::Index side);
/// Those updates, and the products with the inverses of each block's two triangles.
[[nodiscard]] Membership as_elimination_by_inverses(tcu::Index unknowns, tcu::Index side);
/// With pivot blocks of this side, and a shorter one at the end.
[[nodiscard]] Membership as_blocked_closure(tcu::Index vertices, tcu::Index side);
/// With so many squarings, and one product fewer on the way back.
[[nodiscard]] Membership as_seidel(tcu::Index vertices, tcu::Count squarings);
[[nodiscard]] Membership as_sketches(std::span<const ProductShape> products);
/// So many levels of the scheme, on two separate arrays. Only Strassen's, Winograd's and Laderman's
/// schemes have known weights.
[[nodiscard]] std::optional<Membership> as_fast_product(const algorithms::Scheme& scheme,
                                                        int levels, const ProductShape& shape);
/// Two factors of so many digits, halved until they have at most `leaf`.
[[nodiscard]] Membership as_karatsuba_tree(tcu::Index digits, tcu::Index leaf);
[[nodiscard]] Membership as_one_path_transform(tcu::Index points, tcu::Count transforms);
/// A stencil on `grid` by DFTs of so many tiles.
[[nodiscard]] Membership as_convolution(tcu::Shape grid, tcu::Shape tile, tcu::Count tiles);
[[nodiscard]] Membership as_pointwise_evaluation(tcu::Index coefficients, tcu::Index points);

namespace detail {

/// A weight for each product of a scheme, such that any set of them weighs at most its rank to the
/// power 1.5 in each of the three tables. Empty if none are known.
[[nodiscard]] std::vector<long double> weights_of(const algorithms::Scheme& scheme);

}  // namespace detail
}  // namespace tandem::reductions
