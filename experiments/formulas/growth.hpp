// The leading term of a sequence of numbers.
#pragma once

#include <tandem/experiments/formulas/formula.hpp>

#include <functional>

namespace tandem::experiments::detail {

/// The sizes first, first·base, first·base², ... and so many in all.
struct SizeLadder {
  tcu::Index first = 1;
  tcu::Index base = 2;
  int rungs = 0;

  [[nodiscard]] tcu::Index at(int rung) const { return rung == 0 ? first : at(rung - 1) * base; }
};

/// How `value(rung)` grows with the size, with no power of s. It asks for a few rungs only. Nothing
/// if there are too few, or the last values are 0.
[[nodiscard]] std::optional<Growth> growth_along(const SizeLadder& ladder,
                                                 const std::function<double(int rung)>& value);

/// The value at a size of a growth that has no s in it.
[[nodiscard]] double value_at(const Growth& growth, double size);

/// The growth at one side.
struct SideGrowth {
  tcu::Index side = 1;
  std::optional<Growth> growth;
};

/// The first of them, with the power of s that the others show.
[[nodiscard]] std::optional<Growth> with_side_power(const std::vector<SideGrowth>& sides);

/// x/y, with s put in if either is for one side. Nothing unless both are settled.
[[nodiscard]] std::optional<Growth> quotient_of(const Growth& x, const Growth& y);

}  // namespace tandem::experiments::detail
