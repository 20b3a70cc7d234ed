#pragma once

#include <tandem/algorithms/stencil.hpp>
#include <tandem/experiments/catalogue/for_words.hpp>
#include <tandem/experiments/catalogue/problem_base.hpp>

namespace tandem::experiments {

struct StencilSizes {
  tcu::Shape grid;
  tcu::Index steps = 0;
  algorithms::Boundary boundary = algorithms::Boundary::open;

  void name_sides(const auto& visit) {
    visit("rows", grid.rows);
    visit("cols", grid.cols);
    visit("steps", steps);
    visit("periodic", boundary);
  }
};

/// A solver gets the grid, the 3×3 weights and an unwritten result.
template <class T>
using StencilSignature = void(tcu::Machine&, tcu::View<T>, tcu::View<T>, tcu::View<T>);

/// The problem of a grid after some sweeps of a linear stencil.
class StencilSweeps : public ProblemBase<StencilSizes, ForRealOrComplex<StencilSignature>> {
 public:
  [[nodiscard]] static ProblemInfo info();
  explicit StencilSweeps(const Request& request);
};

}  // namespace tandem::experiments
