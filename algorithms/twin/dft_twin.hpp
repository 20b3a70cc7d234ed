// Discrete Fourier transform for both machines.
//
// Computes  What dft and dft_2d do.
// Needs     Any length n, and any number of columns.
// Idea      The passes of dft_em, with the levels inside a pass on the unit. At M = 3m a Fourier
//           matrix would take a third of the memory. But jk = ((j + k)² − j² − k²)/2, so it is a
//           Hankel view of 2√m − 1 words, between two diagonal matrices that join the twiddles. The
//           step that writes a word out also does a butterfly of two or three.
// Cost      2n I/Os for each pass. A level takes the calls and the n steps of one of dft's.
// Source    The identity is Bluestein's.
#pragma once

#include <tandem/algorithms/blocks/roots.hpp>
#include <tandem/algorithms/twin/budget.hpp>

namespace tandem::algorithms {

/// Transforms each column of x into that of y, which is x or does not overlap it.
void dft_twin(tcu::Machine& machine, const tcu::View<tcu::Complex>& x,
              const tcu::View<tcu::Complex>& y, const TwinSettings& settings,
              Direction direction = Direction::forward);

void dft_2d_twin(tcu::Machine& machine, const tcu::View<tcu::Complex>& x,
                 const tcu::View<tcu::Complex>& y, const TwinSettings& settings,
                 Direction direction = Direction::forward);

/// Whether dft_twin transforms this length without a convolution, on a unit of this side.
[[nodiscard]] bool splits_into_passes(tcu::Index n, tcu::Index side, const TwinSettings& settings);

}  // namespace tandem::algorithms
