// Gaussian elimination without pivoting.
//
// Computes  x with A·x = b.
// Needs     The N×(N + 1) matrix [A | b], which is overwritten. Any N. No pivot may be zero, which
//           is so if A is diagonally dominant or positive definite.
// Idea      In round k, kernel A eliminates inside the diagonal block, and B and C bring the
//           rest of its row and column up to date, on the CPU. Each pivot's row is also kept
//           divided by minus the pivot, so kernel D, which updates all that is left, is a product
//           on the unit.
// Cost      Θ(N³/√m + ℓ·N²/m + N²√m) when N ≥ √m.
// Source    Chowdhury, Silvestri and Vella, Theorem 4. Its kernels A to C read four words a step;
//           with the divided rows, which it forms for D alone, they read three.
#pragma once

#include <tandem/tcu/machine.hpp>

#include <algorithm>
#include <stdexcept>
#include <string>

namespace tandem::algorithms {

class ZeroPivot : public std::domain_error {
 public:
  explicit ZeroPivot(tcu::Index step)
      : std::domain_error("the pivot of step " + std::to_string(step) +
                          " is zero, and this method does not pivot"),
        step_(step) {}

  /// Counted from 1.
  [[nodiscard]] tcu::Index step() const { return step_; }

 private:
  tcu::Index step_;
};

namespace detail {

/// X += column·row
template <tcu::Word T>
void add_outer_product(tcu::Machine& machine, const tcu::View<T>& column, const tcu::View<T>& row,
                       const tcu::View<T>& x) {
  machine.map([](T sum, T y, T z) { return sum + y * z; }, x, column.broadcast(x.shape()),
              row.broadcast(x.shape()), x);
}

/// The step that divides an entry by minus the pivot of `step`. The division itself traps on a
/// zero, so that no instruction depends on the data.
template <tcu::Word T>
auto divide_by_pivot(tcu::Index step) {
  return [step](T entry, T pivot) { return pivot != T{} ? -entry / pivot : throw ZeroPivot(step); };
}

inline void check_system(tcu::Shape system, tcu::Shape solution) {
  if (system.cols == system.rows + 1 && solution == tcu::Shape{system.rows, 1}) return;
  throw tcu::IllegalInstruction("gauss: a system of " + to_string(system) + " cannot give " +
                                to_string(solution));
}

/// Eliminates with pivot k of the diagonal block Y in the columns of X, and writes row k of X'.
template <tcu::Word T>
void eliminate(tcu::Machine& machine, const tcu::View<T>& x, const tcu::View<T>& y,
               const tcu::View<T>& divided, tcu::Index k, tcu::Index steps_before) {
  machine.map(divide_by_pivot<T>(steps_before + k + 1), x.row(k),
              y.at(k, k).broadcast({1, x.cols()}), divided.row(k));
  const tcu::Range below{k + 1, y.rows()};
  add_outer_product(machine, y.col(k)(below, tcu::all), divided.row(k), x(below, tcu::all));
}

}  // namespace detail

/// The forward phase, on N rows and more than N columns. It leaves U on and above the diagonal.
/// Entry (i, k) below it is not cleared, and is the pivot of step k times row i's multiplier.
/// Throws ZeroPivot.
template <tcu::Word T>
requires(!std::integral<T>) void eliminate(tcu::Machine& machine, const tcu::View<T>& x) {
  using tcu::all, tcu::Index, tcu::Range;
  if (x.cols() <= x.rows()) {
    throw tcu::IllegalInstruction("gauss: " + to_string(x.shape()) + " has no right-hand side");
  }
  const auto divided_rows = machine.allocate<T>({std::min(machine.side(), x.rows()), x.cols()});

  for (const Range k : machine.tiles(x.rows(), tcu::resized(2))) {
    const Range pivots{0, k.size()};
    const Range below{k.end, x.rows()};
    const Range right{k.end, x.cols()};
    const tcu::View<T> divided = divided_rows(pivots, all);
    const auto after = [&](Index t) { return Range{k.begin + t + 1, k.end}; };

    for (const auto phase = machine.phase("A");
         const Index t : machine.indices(pivots, tcu::resized(2)))
      detail::eliminate(machine, x(k, after(t)), x(k, k), divided(all, after(t)), t, k.begin);
    for (const auto phase = machine.phase("B");
         const Range j : machine.tiles(right, tcu::alike.evenly())) {
      for (const Index t : machine.indices(pivots, tcu::resized(1)))
        detail::eliminate(machine, x(k, j), x(k, k), divided(all, j), t, k.begin);
    }
    for (const auto phase = machine.phase("C");
         const Range i : machine.tiles(below, tcu::alike.evenly())) {
      for (const Index t : machine.indices(pivots, tcu::resized(1))) {
        detail::add_outer_product(machine, x(i, k).col(t), divided.row(t)(all, after(t)),
                                  x(i, after(t)));
      }
    }
    for (const auto phase = machine.phase("D");
         const Range j : machine.tiles(right, tcu::alike.evenly()))
      machine.multiply_add(x(below, k), divided(all, j), x(below, j));
  }
}

/// `solution` is N×1. Throws ZeroPivot. A tiny pivot gives a poor answer, so check the residual.
template <tcu::Word T>
requires(!std::integral<T>) void gauss(tcu::Machine& machine, const tcu::View<T>& system,
                                       const tcu::View<T>& solution) {
  const tcu::Index n = system.rows();
  detail::check_system(system.shape(), solution.shape());
  eliminate(machine, system);

  const auto phase = machine.phase("back substitution");
  const tcu::View<T> b = system.col(n);
  for (const tcu::Index done : machine.indices({0, n}, tcu::resized(1))) {
    const tcu::Index k = n - 1 - done;
    const tcu::Range above{0, k};
    machine.map([](T rest, T pivot) { return rest / pivot; }, b.row(k), system.at(k, k),
                solution.row(k));
    machine.map([](T rest, T entry, T known) { return rest - entry * known; }, b(above, tcu::all),
                system(above, {k, k + 1}), solution.row(k).broadcast({k, 1}), b(above, tcu::all));
  }
}

}  // namespace tandem::algorithms
