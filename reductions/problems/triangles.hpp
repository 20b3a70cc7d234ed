// Triangle counting through the matrix product.
//
// Computes  The number of triangles.
// Needs     The symmetric 0/1 adjacency matrix of a simple graph, and `product(machine, a, b, c)`.
// Idea      Entry (u, v) of A² counts the paths u–w–v. Summed over the edges, that meets each
//           triangle six times.
// Cost      One N×N product, and 2N² + N + 1 steps.
#pragma once

#include <tandem/tcu/machine.hpp>

#include <cmath>
#include <functional>

namespace tandem::reductions {

template <class Product>
void count_triangles(tcu::Machine& machine, const tcu::View<double>& a,
                     const tcu::View<tcu::Integer>& count, const Product& product) {
  using tcu::Integer;
  const auto paths = machine.allocate<double>(a.shape());
  product(machine, a, a, paths);

  // Rounding lets the product be slightly off, as a scheme with fractions is.
  machine.map([](double edge, double ways) { return edge * std::round(ways); }, a, paths, paths);
  const auto by_vertex = machine.allocate<Integer>({a.rows(), 1});
  machine.fold([](Integer sum, double closed) { return sum + std::llround(closed); }, 0, paths,
               by_vertex);
  machine.fold(std::plus<>{}, 0, by_vertex.transposed(), count);
  machine.map([](Integer walks) { return walks / 6; }, count, count);
}

}  // namespace tandem::reductions
