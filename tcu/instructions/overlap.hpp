// Which words do views share? The answers are exact: two interleaved strips do not overlap.
#pragma once

#include <tandem/tcu/instructions/view.hpp>

#include <optional>

namespace tandem::tcu {

/// Whether some word is an entry of both. O(1) for two submatrices of one matrix, transposed or
/// not; other patterns whose extents meet are compared entry by entry.
[[nodiscard]] bool overlap(const Operand& x, const Operand& y);

/// The opposite in constant time, and so also false for some irregular views that do not overlap.
[[nodiscard]] bool surely_apart(const Operand& x, const Operand& y);

/// Whether they are one view: the same words, in the same shape and order.
[[nodiscard]] inline bool are_same_words(const Operand& x, const Operand& y) {
  return x.array() == y.array() && x.offset() == y.offset() && x.shape() == y.shape() &&
         x.strides() == y.strides();
}

/// Whether two entries of `x` are the same word, as in a broadcast or a Toeplitz view.
[[nodiscard]] bool repeats_a_word(const Operand& x);

namespace detail {

/// Each word of `x` once, in the order of their addresses. Nothing if no view has them so, which
/// takes rows and columns that interleave, as those with the strides 2 and 3 do.
[[nodiscard]] std::optional<Operand> distinct_words(const Operand& x);

/// How many of `steps` steps, from the first, can all read before any of them writes: those before
/// one that might read what an earlier one wrote. Step k reads at `gap` + k·`read_stride`, and
/// writes at k·`write_stride`.
[[nodiscard]] Index independent_steps(Index steps, Index gap, Index read_stride,
                                      Index write_stride);

}  // namespace detail
}  // namespace tandem::tcu
