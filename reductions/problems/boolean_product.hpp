// The Boolean matrix product through transitive closure.
//
// Computes  C(i, j) = ∨ₖ A(i, k) ∧ B(k, j), for 0/1 matrices A of p×r and B of r×q.
// Needs     `closure(machine, x)`, which closes an adjacency matrix in place.
// Idea      Take three layers of p, r and q vertices, with A as the edges from the first to the
//           second and B from the second to the third. C is which of the first reach the third.
// Cost      One closure of N = p + r + q vertices, and N² + pq steps.
#pragma once

#include <tandem/tcu/machine.hpp>

namespace tandem::reductions {

template <tcu::Word T, class Closure>
void boolean_product(tcu::Machine& machine, const tcu::View<T>& a, const tcu::View<T>& b,
                     const tcu::View<T>& c, const Closure& closure) {
  const tcu::Range first{0, a.rows()};
  const tcu::Range second{first.end, first.end + a.cols()};
  const tcu::Range third{second.end, second.end + b.cols()};
  const auto graph = machine.allocate<T>({third.end, third.end});
  machine.fill(T{}, graph(first, first));
  machine.copy(a, graph(first, second));
  machine.fill(T{}, graph(first, third));
  machine.fill(T{}, graph(second, {0, second.end}));
  machine.copy(b, graph(second, third));
  machine.fill(T{}, graph(third, tcu::all));

  closure(machine, graph);
  machine.copy(graph(first, third), c);
}

}  // namespace tandem::reductions
