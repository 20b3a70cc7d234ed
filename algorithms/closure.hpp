// Transitive closure.
//
// Computes  X(u, v) = 1 if a path of at least one edge leads from u to v, else 0. So X(u, u) = 1
//           only on a cycle or a self-loop.
// Needs     The N×N 0/1 adjacency matrix, which is overwritten, or a Boost.Graph graph. Any N.
// Idea      Warshall's algorithm on √m×√m blocks. In round k, kernel A closes the diagonal block,
//           and B and C the rest of its row and column, on the CPU. Kernel D updates every other
//           block from those, and as it does not read what it writes, ∨ and ∧ can be the unit's +
//           and ×, with the sums cut back to 1 afterwards.
// Cost      Θ(N³/√m + ℓ·N²/m + N²√m) when N ≥ √m.
// Source    Chowdhury, Silvestri and Vella, Theorem 5.
#pragma once

#include <tandem/algorithms/blocks/adjacency.hpp>
#include <tandem/tcu/machine.hpp>

#include <algorithm>
#include <array>
#include <concepts>
#include <string>

namespace tandem::algorithms {

namespace detail {

inline void check_square(const std::string& name, tcu::Shape shape) {
  if (shape.rows == shape.cols) return;
  throw tcu::IllegalInstruction(name + ": the matrix is " + to_string(shape) + ", not square");
}

/// Kernels A, B and C: X(i, j) ∨= Y(i, k) ∧ Z(k, j) for each k in turn. Y or Z may be X itself.
template <tcu::Word T>
void warshall(tcu::Machine& machine, const tcu::View<T>& x, const tcu::View<T>& y,
              const tcu::View<T>& z) {
  for (const tcu::Index k : machine.indices({0, y.cols()}, tcu::alike)) {
    machine.map([](T known, T to_k, T from_k) { return std::max(known, to_k * from_k); }, x,
                y.col(k).broadcast(x.shape()), z.row(k).broadcast(x.shape()), x);
  }
}

}  // namespace detail

template <tcu::Word T>
requires std::totally_ordered<T>
void closure(tcu::Machine& machine, const tcu::View<T>& x) {
  using tcu::Range;
  const tcu::Index n = x.rows();
  detail::check_square("closure", x.shape());

  for (const Range k : machine.tiles(n, tcu::resized(0))) {
    const std::array others{Range{0, k.begin}, Range{k.end, n}};
    const auto for_each_other_block = [&](const char* kernel, const auto& update) {
      for (const auto phase = machine.phase(kernel); const Range blocks : others) {
        for (const Range block : machine.tiles(blocks, tcu::alike.evenly())) update(block);
      }
    };
    {
      const auto phase = machine.phase("A");
      detail::warshall(machine, x(k, k), x(k, k), x(k, k));
    }
    for_each_other_block("B",
                         [&](Range j) { detail::warshall(machine, x(k, j), x(k, k), x(k, j)); });
    for_each_other_block("C",
                         [&](Range i) { detail::warshall(machine, x(i, k), x(i, k), x(k, k)); });
    for_each_other_block("D", [&](Range j) {
      // Block row k is skipped, so the strip streams through the unit in two pieces.
      for (const Range i : others) {
        machine.multiply_add(x(i, k), x(k, j), x(i, j));
        machine.map(tcu::Pure{[](T paths) { return std::min(paths, T{1}); }}, x(i, j), x(i, j));
      }
    });
  }
}

/// The closure of a graph, with rows and columns in the order of vertices(graph). Floats are exact
/// here, since no sum exceeds √m + 1.
template <tcu::Word T = float, VertexAndEdgeListGraph Graph>
[[nodiscard]] tcu::Array<T> closure(tcu::Machine& machine, const Graph& graph) {
  auto x = place_adjacency<T>(machine, graph);
  closure(machine, x);
  return x;
}

}  // namespace tandem::algorithms
