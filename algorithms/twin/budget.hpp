// A twin is one algorithm for both machines: it forms its products on the unit, from words that it
// keeps in internal memory. This is how all twins spend that memory.
#pragma once

#include <tandem/algorithms/external/resident_block.hpp>

namespace tandem::algorithms {

/// What a twin's schedule depends on, beside m. Every machine must get the same instructions, so
/// the twin is told, and does not ask its machine.
struct TwinSettings {
  /// M. The twins of the three nested loops need 3 words, and the others 8.
  tcu::Index memory = 0;
  /// The unit adds into C at no cost.
  bool accumulates = false;
  /// B. The spare block is no part of `memory`.
  tcu::Index block = 1;
};

namespace detail {

/// ⌊√x⌋
[[nodiscard]] inline tcu::Index whole_root(tcu::Index x) {
  return static_cast<tcu::Index>(std::sqrt(static_cast<long double>(x)));
}

[[nodiscard]] inline tcu::Index round_down(tcu::Index x, tcu::Index y) { return x / y * y; }

/// Up to 64 tiles, all memory goes into moving fewer words. From 100 tiles on, some goes into time:
/// two calls write to scratch, and one CPU step adds both results, which halves the additions. The
/// tiles between are not used, so that the scratch never takes back what less memory had gained.
struct Budget {
  static constexpr tcu::Index ample_tiles = 100;

  Budget(tcu::Index unit_side, const TwinSettings& settings, tcu::Index least_memory = 3) {
    require_memory("a twin", settings.memory, least_memory);
    side = std::min(unit_side, whole_root(settings.memory / 3));
    if (side < unit_side && side > settings.block) side = round_down(side, settings.block);
    block = std::min(settings.block, tile());
    is_ample = settings.memory / tile() >= ample_tiles;
    pairs = is_ample && !settings.accumulates;
    const bool uses_all = is_ample || settings.accumulates || settings.memory / tile() < 64;
    words = uses_all ? settings.memory : 64 * tile();
  }

  [[nodiscard]] tcu::Index tile() const { return side * side; }
  /// The terms of a sum that are added at a time.
  [[nodiscard]] tcu::Index depth() const { return pairs ? 2 * side : side; }

  /// Of a tile: √m, unless M is too small for three such.
  tcu::Index side = 0;
  tcu::Index words = 0;
  bool is_ample = false;
  bool pairs = false;
  /// B, as far as a tile can make use of it.
  tcu::Index block = 1;
};

}  // namespace detail
}  // namespace tandem::algorithms
