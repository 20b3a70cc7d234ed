// Dense matrix product for both machines.
//
// Computes  C = A·B, for A of p×r and B of r×q.
// Needs     C overlapping neither. Any sizes and any word type.
// Idea      Hold a block of C, as matmul_em does, but stream whole tiles of A and B past it, so
//           that the unit forms every product. Each entry of C is written once, and never read.
// Cost      pqr·(1/h + 1/w) + pq I/Os for blocks of h×w, which are √m×√m at M = 3m. The weak time
//           is that of matmul, with half its additions if the memory is ample.
#pragma once

#include <tandem/algorithms/matmul.hpp>
#include <tandem/algorithms/twin/held_products.hpp>

namespace tandem::algorithms {

namespace detail {

/// Of the blocks of whole tiles that fit, the one with which A and B are read least.
[[nodiscard]] inline tcu::Shape best_block(const Budget& budget, tcu::Shape c, tcu::Index inner) {
  using tcu::ceil_div, tcu::Index, tcu::WideCount;
  const Index tiles = ceil_div(c.rows, budget.side);
  tcu::Shape best;
  WideCount least = 0;
  // For each number of strips of rows, only the lowest block matters.
  for (Index high = tiles; high > 0; --high) {
    high = ceil_div(tiles, ceil_div(tiles, high));
    const Index rows = std::min(high * budget.side, c.rows);
    const Index room = widest_block(budget, rows, inner);
    const Index cols = room >= c.cols ? c.cols : round_down(room, budget.side);
    if (cols <= 0) continue;
    const WideCount reads =
        WideCount{ceil_div(c.rows, rows)} * c.cols + WideCount{ceil_div(c.cols, cols)} * c.rows;
    if (best.rows == 0 || reads < least)
      std::tie(best, least) = std::pair(tcu::Shape{rows, cols}, reads);
  }
  return best;
}

}  // namespace detail

template <tcu::Word T>
void matmul_twin(tcu::Machine& machine, const tcu::View<T>& a, const tcu::View<T>& b,
                 const tcu::View<T>& c, const TwinSettings& settings) {
  using tcu::all, tcu::Range;
  detail::check_product("matmul_twin", a.operand(), b.operand(), c.operand());
  const detail::Budget budget(machine.side(), settings);
  if (c.empty()) return;

  const detail::HeldProducts<T> products(machine, budget);
  const tcu::Shape block = detail::best_block(budget, c.shape(), a.cols());
  for (const Range i : machine.tiles({0, c.rows()}, block.rows, tcu::alike.evenly())) {
    for (const Range j : machine.tiles({0, c.cols()}, block.cols, tcu::alike.evenly())) {
      products.assign(a(i, all), b(all, j), machine.hold(c(i, j), tcu::HeldFor::overwriting));
    }
  }
}

}  // namespace tandem::algorithms
