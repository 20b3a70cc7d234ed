// Views have two dimensions, and tensors have any number. These loops bridge the gap.
#pragma once

#include <tandem/algorithms/tensors/contraction.hpp>
#include <tandem/tcu/machine.hpp>

#include <boost/container/small_vector.hpp>

#include <span>

namespace tandem::algorithms::detail {

/// One number for each of the arrays that a loop goes through.
using Offsets = boost::container::small_vector<tcu::Index, 4>;

/// A loop, with how far one step moves in each array.
struct TensorAxis {
  tcu::Index length = 1;
  Offsets strides{};
};

/// How far one step of an index moves in a dense array. It is 0 if the array lacks the index, and
/// goes along the diagonal if the array repeats it.
[[nodiscard]] tcu::Index stride_of(char index, std::string_view array, const Sides& sides);

/// A *run* is a string of indices that one loop can go through, since it has a single stride in
/// each of `arrays`. This splits `indices` into the fewest runs, with the longest last, and leaves
/// out those of side 1.
[[nodiscard]] std::vector<std::string> runs_of(std::string_view indices,
                                               const std::vector<std::string>& arrays,
                                               const Contraction& whole);

[[nodiscard]] TensorAxis axis_of(std::string_view run, const std::vector<std::string>& arrays,
                                 const Contraction& whole);

/// The operands of a solver, each as one dense row. Throws IllegalInstruction unless they are the
/// arrays of `whole`, of one word, with an output that overlaps no input.
[[nodiscard]] std::vector<tcu::Operand> dense_arrays(const Contraction& whole,
                                                     std::span<const tcu::Operand> operands);

/// Calls `pass(offsets)` at each point of the axes. The passes are Alike.
template <class Pass>
void for_each_point(tcu::Machine& machine, std::span<const TensorAxis> axes, const Offsets& start,
                    const Pass& pass) {
  if (axes.empty()) return pass(start);
  const TensorAxis& axis = axes.front();
  tcu::Alike(machine).repeat({}, axis.length, [&](tcu::Index step) {
    Offsets at = start;
    for (std::size_t k = 0; k < at.size(); ++k) at[k] += step * axis.strides[k];
    for_each_point(machine, axes.subspan(1), at, pass);
  });
}

/// The matrix that two axes span in array number `k`.
[[nodiscard]] inline tcu::Operand matrix_in(const tcu::Operand& array, std::size_t k,
                                            const Offsets& at, const TensorAxis& rows,
                                            const TensorAxis& cols) {
  return array.strided(at[k], {rows.length, cols.length}, {rows.strides[k], cols.strides[k]});
}

using Matrices = boost::container::small_vector<tcu::Operand, 4>;

/// Calls `pass(matrices)` with the matrices that the last two axes span, at each point of the
/// others.
template <class Pass>
void for_each_matrix(tcu::Machine& machine, std::span<const TensorAxis> axes,
                     std::span<const tcu::Operand> arrays, const Offsets& start, const Pass& pass) {
  const TensorAxis none{1, Offsets(arrays.size())};
  const TensorAxis& rows = axes.size() > 1 ? axes[axes.size() - 2] : none;
  const TensorAxis& cols = axes.empty() ? none : axes.back();
  const auto outer = axes.first(axes.size() - std::min<std::size_t>(axes.size(), 2));
  for_each_point(machine, outer, start, [&](const Offsets& at) {
    Matrices matrices;
    for (std::size_t k = 0; k < arrays.size(); ++k)
      matrices.push_back(matrix_in(arrays[k], k, at, rows, cols));
    pass(matrices);
  });
}

}  // namespace tandem::algorithms::detail
