// The kernels that `multiply_held` tries before BLAS. Each has a source file of its own.
#pragma once

#include <tandem/tcu/kernels/kernels.hpp>

namespace tandem::tcu::detail {

/// Does a product with a small B, where BLAS would spend its time on packing A and on starting up.
/// Gives false, and does nothing, unless the rows of C are a whole number of vectors.
[[nodiscard]] bool multiply_small(const HeldProduct& product);

/// Long multiplication has an A whose columns are one vector, shifted, and a C that is stored by
/// columns. Where the sums fit a double, this does the first rows of such a product of integers in
/// those, down the columns, and gives their number.
[[nodiscard]] Index multiply_sliding(const HeldProduct& product);

/// Adjacency matrices and distances are small whole numbers, whatever words hold them. Where the
/// processor has dot products of bytes (AVX-512 VNNI, or AVX2), those multiply them exactly, and
/// several times as fast as floating point does.
///
/// Does as many of the product's first rows as it can, and gives their number: it takes floats or
/// doubles whose values are the whole numbers from 0 to 127. Without VNNI, the sums must also fit
/// 16 bits.
[[nodiscard]] Index multiply_as_bytes(const HeldProduct& product);

/// `multiply_as_bytes` for a processor with only AVX2, which multiplies pairs of bytes into 16-bit
/// sums. It stops at the rows where a sum could pass those. The words must be floats or doubles,
/// and adjacent in each row.
[[nodiscard]] Index multiply_as_byte_pairs(const HeldProduct& product);

}  // namespace tandem::tcu::detail
