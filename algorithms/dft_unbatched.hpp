// Discrete Fourier transform, one subproblem at a time.
//
// Computes  What dft does.
// Needs     m ≥ 4. y may be x, and must not otherwise overlap it.
// Idea      Write the n entries as a matrix of √m rows. Transform its columns in one call,
//           multiply by twiddles, and recurse on each row.
// Cost      O(n·log_m n + ℓn/m) when n ≥ m, which misses Theorem 7. It shows why dft batches.
// Source    Chowdhury, Silvestri and Vella, the recurrence in the proof of Theorem 7.
#pragma once

#include <tandem/algorithms/dft.hpp>

#include <functional>
#include <numbers>

namespace tandem::algorithms {

namespace detail {

inline void dft_of_column(tcu::Machine& machine, const tcu::View<tcu::Complex>& x,
                          const tcu::View<tcu::Complex>& y, Direction direction) {
  using tcu::Complex, tcu::Index;
  const Index n = x.rows();
  Index radix = machine.side();
  while (n % radix != 0) --radix;
  if (n <= machine.m() || radix == 1) return dft(machine, x, y, direction);

  const tcu::Shape shape{radix, n / radix};
  const auto spectra = machine.allocate<Complex>(shape);
  dft(machine, x.reshaped(shape), spectra, direction);

  const auto twiddles = machine.allocate<Complex>(shape);
  const double angle =
      (direction == Direction::forward ? -2 : 2) * std::numbers::pi / static_cast<double>(n);
  machine.place(
      [&](Index i, Index j) { return std::polar(1.0, angle * static_cast<double>(i * j)); },
      twiddles);
  machine.map(std::multiplies<>{}, spectra, twiddles, spectra);

  const tcu::View<Complex> answers = y.reshaped({shape.cols, radix});
  for (const Index i : machine.indices({0, radix}, tcu::alike))
    dft_of_column(machine, spectra.row(i).transposed(), answers.col(i), direction);
}

}  // namespace detail

inline void dft_unbatched(tcu::Machine& machine, const tcu::View<tcu::Complex>& x,
                          const tcu::View<tcu::Complex>& y,
                          Direction direction = Direction::forward) {
  detail::check_same_shape("dft", x.shape(), y.shape());
  for (const tcu::Index j : machine.indices({0, x.cols()}, tcu::alike))
    detail::dft_of_column(machine, x.col(j), y.col(j), direction);
}

}  // namespace tandem::algorithms
