// Gaussian elimination for both machines.
//
// Computes  x with A·x = b.
// Needs     What gauss needs. Throws ZeroPivot, and IllConditionedTile unless it substitutes.
// Idea      The order of gauss_em: a block is held once, takes all earlier pivots as one product,
//           and is finished against the diagonal. The two triangles of each diagonal tile are
//           inverted, so that kernels B and C are calls too. That is as stable as substituting only
//           while the triangles are well conditioned, which the steps that invert them check.
// Cost      About 2N³/(3β) + 3N² I/Os for blocks of side β, and the weak time of kernel D alone.
// Source    Crout's order of the elimination, by blocks.
#pragma once

#include <tandem/algorithms/external/back_substitution.hpp>
#include <tandem/algorithms/twin/diagonal_tile.hpp>
#include <tandem/algorithms/twin/held_products.hpp>

namespace tandem::algorithms {

/// How the rest of a diagonal tile's row and column is finished: by calls, or on the CPU as in
/// gauss.
enum class Panels { by_inverses, by_substitution };

namespace detail {

/// Leaves L and −U in x, with the pivots in L, as gauss_em does.
template <tcu::Word T>
class BlockedElimination {
 public:
  using Range = tcu::Range;
  using View = tcu::View<T>;

  BlockedElimination(tcu::Machine& machine, const Budget& budget, const View& x, Panels panels)
      : machine_(machine),
        budget_(budget),
        x_(x),
        inverts_(panels == Panels::by_inverses),
        lower_inverses_(machine, {inverts_ ? x.rows() : 0, std::min(budget.side, x.rows())}),
        upper_inverses_(machine, lower_inverses_.shape()) {}

  /// The blocks above it and to its left must be finished.
  void finish_block(Range rows, Range cols) const {
    const auto block = machine_.reserve<T>({rows.size(), cols.size()});
    const auto held = [&](Range i, Range j) {
      return block({i.begin - rows.begin, i.end - rows.begin},
                   {j.begin - cols.begin, j.end - cols.begin});
    };
    const auto apply = [&, products = HeldProducts<T>(machine_, budget_)](Range pivots, Range i,
                                                                          Range j) {
      if (pivots.begin > 0) return products.add(x_(i, pivots), x_(pivots, j), held(i, j));
      const View given(x_(i, j).operand().kept_clear_of_holds());
      products.add_to(given, x_(i, pivots), x_(pivots, j), held(i, j));
    };

    const Range own = rows.begin <= cols.begin ? rows : cols;
    if (own.begin > 0) apply({0, own.begin}, rows, cols);
    for (const Range tile : tcu::Tiles(own.size(), budget_.side)) {
      const Range k{own.begin + tile.begin, own.begin + tile.end};
      const Range below{std::max(rows.begin, k.end), rows.end};
      const Range right{std::max(cols.begin, k.end), cols.end};
      // Pivots that go in pairs reach the rest of the block together.
      const Range late{k.begin - tile.begin % budget_.depth(), k.begin};
      if (rows == cols) {
        apply(late, k, k);
        finish_diagonal(k, held(k, k));
      }
      if (own == rows) {
        apply(late, k, right);
        finish_row(k, held(k, right), x_(k, right));
      }
      if (own == cols) {
        apply(late, below, k);
        finish_column(k, held(below, k), x_(below, k));
      }
      if (tile.end % budget_.depth() == 0) apply({late.begin, k.end}, below, right);
    }
  }

 private:
  [[nodiscard]] static View tile_of(const View& inverses, Range k) {
    return inverses(k, {0, k.size()});
  }

  void finish_diagonal(Range k, const View& tile) const {
    const DiagonalTile<T> diagonal(machine_, tile, k.begin);
    diagonal.factor();
    machine_.copy(tile, x_(k, k));
    if (!inverts_) return;
    diagonal.invert_lower(machine_.hold(tile_of(lower_inverses_, k), tcu::HeldFor::overwriting));
    diagonal.invert_upper(machine_.hold(tile_of(upper_inverses_, k), tcu::HeldFor::overwriting));
  }

  void finish_row(Range k, const View& row, const View& result) const {
    if (row.empty()) return;
    if (inverts_)
      return multiply(row.transposed(), tile_of(lower_inverses_, k).transposed(),
                      result.transposed());
    DiagonalTile<T>(machine_, machine_.hold(x_(k, k), tcu::HeldFor::reading), k.begin)
        .substitute_down(row);
    machine_.copy(row, result);
  }

  void finish_column(Range k, const View& column, const View& result) const {
    if (column.empty()) return;
    if (inverts_) return multiply(column, tile_of(upper_inverses_, k), result);
    DiagonalTile<T>(machine_, machine_.hold(x_(k, k), tcu::HeldFor::reading), k.begin)
        .substitute_across(column);
    machine_.copy(column, result);
  }

  /// The result streams out of the unit, and there is room for one tile of it.
  void multiply(const View& panel, const View& inverse, const View& result) const {
    const auto held = machine_.hold(inverse, tcu::HeldFor::reading);
    const tcu::Index rows = budget_.side == machine_.side() ? panel.rows() : budget_.side;
    for (const Range i : machine_.tiles({0, panel.rows()}, rows, tcu::alike.evenly()))
      machine_.multiply(panel(i, tcu::all), held, result(i, tcu::all));
  }

  tcu::Machine& machine_;
  Budget budget_;
  View x_;
  bool inverts_;
  tcu::Array<T> lower_inverses_;
  tcu::Array<T> upper_inverses_;
};

}  // namespace detail

/// `system` is [A | b], and is overwritten. `solution` is N×1.
template <tcu::Word T>
requires(!std::integral<T>) void gauss_twin(tcu::Machine& machine, const tcu::View<T>& system,
                                            const tcu::View<T>& solution,
                                            const TwinSettings& settings,
                                            Panels panels = Panels::by_inverses) {
  using tcu::Range;
  detail::check_system(system.shape(), solution.shape());
  const detail::Budget budget(machine.side(), settings);
  const tcu::Index n = system.rows();
  const tcu::Index side = detail::square_block(budget);
  const tcu::Shape longest = detail::longest_blocks(budget, side);
  {
    const auto phase = machine.phase("elimination");
    const detail::BlockedElimination<T> blocks(machine, budget, system, panels);
    for (const Range k :
         machine.tiles({0, n}, side, detail::trend_of_blocks(budget, side, 2, longest))) {
      blocks.finish_block(k, k);
      for (const Range j : machine.tiles({k.end, n + 1}, longest.cols, tcu::alike.evenly()))
        blocks.finish_block(k, j);
      for (const Range i : machine.tiles({k.end, n}, longest.rows, tcu::alike.evenly()))
        blocks.finish_block(i, k);
    }
  }
  const auto phase = machine.phase("back substitution");
  detail::substitute_back(machine, system, solution, budget.words,
                          budget.block > 1 ? budget.side : 1);
}

}  // namespace tandem::algorithms
