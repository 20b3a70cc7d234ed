// Dense matrix product.
//
// Computes  C = A·B, for A of p×r and B of r×q.
// Needs     C of p×q, overlapping neither. Any sizes and any word type.
// Idea      Each √m×√m tile of B enters the unit once, and the whole strip of A that it multiplies
//           streams past it, so the latency is paid per tile of B and not per pair of tiles.
// Cost      Θ(prq/√m + ℓ·rq/m) when p, r, q ≥ √m.
// Source    Chowdhury, Silvestri and Vella, Theorem 2 and Corollary 1. The corollary's proof cuts
//           the product into squares, which makes more calls than it claims; strips do not.
#pragma once

#include <tandem/tcu/instructions/overlap.hpp>
#include <tandem/tcu/machine.hpp>

#include <string>

namespace tandem::algorithms {

namespace detail {

/// The machine checks each instruction, but one could overwrite what a later one reads.
inline void check_product(const std::string& name, const tcu::Operand& a, const tcu::Operand& b,
                          const tcu::Operand& c) {
  if (a.cols() != b.rows() || c.shape() != tcu::Shape{a.rows(), b.cols()}) {
    throw tcu::IllegalInstruction(name + ": " + to_string(a.shape()) + " times " +
                                  to_string(b.shape()) + " cannot give " + to_string(c.shape()));
  }
  if (overlap(a, c) || overlap(b, c) || repeats_a_word(c)) {
    throw tcu::IllegalInstruction(name + ": the output C overlaps A, B or itself");
  }
}

}  // namespace detail

template <tcu::Word T>
void matmul(tcu::Machine& machine, const tcu::View<T>& a, const tcu::View<T>& b,
            const tcu::View<T>& c) {
  using tcu::all;
  detail::check_product("matmul", a.operand(), b.operand(), c.operand());
  if (a.cols() == 0) machine.fill(T{}, c);

  for (const tcu::Range cols : machine.tiles(b.cols(), tcu::alike.evenly())) {
    for (const tcu::Range inner : machine.tiles(a.cols(), tcu::steady().evenly())) {
      if (inner.begin == 0) {
        machine.multiply(a(all, inner), b(inner, cols), c(all, cols));
      } else {
        machine.multiply_add(a(all, inner), b(inner, cols), c(all, cols));
      }
    }
  }
}

/// A·B in a new array.
template <tcu::Word T>
[[nodiscard]] tcu::Array<T> matmul(tcu::Machine& machine, const tcu::View<T>& a,
                                   const tcu::View<T>& b) {
  auto c = machine.allocate<T>({a.rows(), b.cols()});
  matmul(machine, a, b, c);
  return c;
}

}  // namespace tandem::algorithms
