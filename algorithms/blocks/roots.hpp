// What the transforms share: a check of their shapes, and their constant tables.
#pragma once

#include <tandem/tcu/machine.hpp>

#include <numbers>
#include <vector>

namespace tandem::algorithms {

enum class Direction { forward, inverse };

namespace detail {

inline void check_same_shape(const char* name, tcu::Shape input, tcu::Shape output) {
  if (input == output) return;
  throw tcu::IllegalInstruction(name + (": " + to_string(input)) + " cannot give " +
                                to_string(output));
}

/// e^(∓2πi·k/n) for 0 ≤ k < n. Whole quarter turns are taken exactly.
inline tcu::Complex root(tcu::Index k, tcu::Index n, Direction direction) {
  const tcu::Index quarters = (4 * k + n / 2) / n;
  tcu::Complex z =
      std::polar(1.0, std::numbers::pi / 2 * static_cast<double>(4 * k - quarters * n) /
                          static_cast<double>(n));
  for (tcu::Index turn = 0; turn < quarters; ++turn) z = {-z.imag(), z.real()};
  return direction == Direction::forward ? std::conj(z) : z;
}

/// Sets a row of n words to the n-th roots of unity. Most are the product of two that a sine and a
/// cosine gave, which is far quicker and costs one more rounding.
inline void place_roots(tcu::Machine& machine, const tcu::View<tcu::Complex>& row,
                        Direction direction) {
  if (!machine.holds_data()) return;
  const tcu::Index n = row.size();
  std::vector<tcu::Complex> first(static_cast<std::size_t>(std::min<tcu::Index>(n, 1024)));
  for (std::size_t k = 0; k < first.size(); ++k)
    first[k] = root(static_cast<tcu::Index>(k), n, direction);
  for (const tcu::Range part : tcu::Tiles(n, 1024)) {
    machine.place(
        [&, turn = root(part.begin, n, direction)](tcu::Index, tcu::Index k) {
          return turn * first[static_cast<std::size_t>(k)];
        },
        row(tcu::all, part));
  }
}

}  // namespace detail
}  // namespace tandem::algorithms
