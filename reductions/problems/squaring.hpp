// Transitive closure through repeated squaring.
//
// Computes  X(u, v) = 1 if a path of at least one edge leads from u to v, else 0.
// Needs     The 0/1 adjacency matrix, which is overwritten, and `product(machine, a, b, c)`.
// Idea      X ∨ X² has the paths of up to twice the length. No shortest path or cycle has more than
//           N edges. It does not stop early, so that the sizes alone decide its instructions.
// Cost      ⌈log₂N⌉ products of N×N, and (⌈log₂N⌉ + 2)·N² steps.
#pragma once

#include <tandem/tcu/machine.hpp>

#include <bit>
#include <cstdint>

namespace tandem::reductions {

/// ⌈log₂N⌉
[[nodiscard]] inline tcu::Count squarings_for(tcu::Index vertices) {
  return vertices < 2
             ? 0
             : static_cast<tcu::Count>(std::bit_width(static_cast<std::uint64_t>(vertices - 1)));
}

/// The products are in doubles, since a fast scheme's sums can pass what a float holds exactly.
template <class Product>
void close_by_squaring(tcu::Machine& machine, const tcu::View<float>& x, const Product& product) {
  const auto known = machine.allocate<double>(x.shape());
  const auto paths = machine.allocate<double>(x.shape());
  machine.map([](float edge) { return double{edge}; }, x, known);
  for (tcu::Count round = 0; round < squarings_for(x.rows()); ++round) {
    product(machine, known, known, paths);
    machine.map([](double old, double ways) { return old + ways > 0.5 ? 1.0 : 0.0; }, known, paths,
                known);
  }
  machine.map([](double path) { return static_cast<float>(path); }, known, x);
}

}  // namespace tandem::reductions
