// One pass of dft_twin: short transforms that stay in internal memory, with their levels on the
// unit.
#pragma once

#include <tandem/algorithms/blocks/roots.hpp>

#include <algorithm>
#include <optional>
#include <vector>

namespace tandem::algorithms::detail {

/// The factors of a short transform's length.
struct PassLevels {
  /// Nothing if the length does not split so, or if there is no room for its `words` and for half a
  /// call.
  [[nodiscard]] static std::optional<PassLevels> within(tcu::Index length, tcu::Index side,
                                                        tcu::Index memory, tcu::Index lanes = 0);

  [[nodiscard]] tcu::Index length() const;
  /// Of the short transforms that must go together, and of what is held for them.
  [[nodiscard]] tcu::Index words() const { return std::max<tcu::Index>(2 * lanes, 1) * length(); }
  /// Of the levels' Fourier matrices, whole or as Hankel views.
  [[nodiscard]] tcu::Index table_words(bool whole) const;
  /// An estimate, by which factors are chosen. It is no count.
  [[nodiscard]] double steps_per_word() const;

  /// Of a tile.
  tcu::Index side;
  std::vector<tcu::Index> on_unit;
  /// What is left is too small for the unit, which takes as long for any radix.
  tcu::Index on_cpu;
  /// With 0, each word is a transfer of its own. Otherwise so many neighbouring transforms go
  /// together, and their inputs and then their outputs are held, so that they share their blocks.
  /// The words of x and y must then be evenly spaced.
  tcu::Index lanes = 0;
};

/// One level of Stockham's order on the columns of x, after levels whose radices multiply to
/// `done`. It reads and writes each word once. If it is the only one, y may be x.
void fourier_pass(tcu::Machine& machine, const tcu::View<tcu::Complex>& x,
                  const tcu::View<tcu::Complex>& y, const PassLevels& levels, tcu::Index done,
                  tcu::Index memory, Direction direction);

}  // namespace tandem::algorithms::detail
