// Transitive closure for both machines.
//
// Computes  What closure does.
// Needs     The N×N 0/1 adjacency matrix, which is overwritten. Any N.
// Idea      The updates of closure, in the order of closure_em: a block is held three times, and
//           each time takes all the pivots that it has missed as one product. Sums are cut back to
//           1 once a visit, and not after every call. Kernels B and C are products too, with the
//           diagonal block once that is closed, so only the diagonal tiles are left to the CPU.
// Cost      About 2N³/β + 4N² I/Os for blocks of side β, and the weak time of an N×N product.
#pragma once

#include <tandem/algorithms/closure.hpp>
#include <tandem/algorithms/twin/held_products.hpp>

#include <tuple>

namespace tandem::algorithms {

namespace detail {

/// Whether any of some numbers of paths is positive.
template <tcu::Word T>
struct AnyPath {
  T operator()(T paths, std::same_as<T> auto... more) const {
    return std::min((paths + ... + more), T{1});
  }
};

/// The closure of one matrix, by blocks of one side.
template <tcu::Word T>
class BlockedClosure {
 public:
  using Range = tcu::Range;
  using View = tcu::View<T>;

  BlockedClosure(tcu::Machine& machine, const Budget& budget, const View& x, tcu::Index side)
      : machine_(machine), budget_(budget), paths_(machine, budget), x_(x), side_(side) {}

  /// Block (i, j) takes the pivots up to the earlier of i and j.
  void first_visits() const {
    for (const Range k : rounds()) {
      close(visit(k, k, {0, k.begin}));
      for (const Range later : machine_.tiles({k.end, x_.rows()}, side_, tcu::alike.evenly())) {
        take_row_pivots(x_(k, k), visit(k, later, {0, k.begin}));
        take_column_pivots(visit(later, k, {0, k.begin}), x_(k, k));
      }
    }
  }

  /// Then those up to the later. In this order, no block is changed while another still needs it.
  void second_visits() const {
    for (const Range k : rounds()) {
      for (const Range later :
           machine_.tiles({k.end, x_.rows()}, side_, trend_of_blocks(budget_, side_, 1))) {
        const Range between{k.end, later.begin};
        take_row_pivots(x_(later, later), visit(later, k, between));
        take_column_pivots(visit(k, later, between), x_(later, later));
      }
    }
  }

  /// And then the rest, for which blocks need not be square.
  void last_visits(tcu::Shape longest) const {
    for (const Range k : rounds(longest)) {
      const Range rest{k.end, x_.rows()};
      if (rest.size() == 0) continue;
      for (const Range j : machine_.tiles({0, k.end}, longest.cols, tcu::alike.evenly()))
        std::ignore = visit(k, j, rest);
      for (const Range i : machine_.tiles({0, k.begin}, longest.rows, tcu::alike.evenly()))
        std::ignore = visit(i, k, rest);
    }
  }

 private:
  [[nodiscard]] tcu::Passes<Range> rounds(tcu::Shape longest = {1, 1}) const {
    return machine_.tiles({0, x_.rows()}, side_, trend_of_blocks(budget_, side_, 2, longest));
  }

  [[nodiscard]] tcu::Passes<Range> tiles_of(const View& d) const {
    return machine_.tiles({0, d.rows()}, budget_.side, trend_of_blocks(budget_, budget_.side, 0));
  }

  /// The block stays held for as long as the result lives.
  [[nodiscard]] tcu::Holding<T> visit(Range i, Range j, Range pivots) const {
    auto block = machine_.hold(x_(i, j), tcu::HeldFor::updating);
    paths_.add(x_(i, pivots), x_(pivots, j), block);
    return block;
  }

  /// A diagonal block is closed in the same way, tile by tile. It is held, so that moves no word.
  void close(const View& block) const {
    if (block.rows() <= budget_.side) return warshall(machine_, block, block, block);
    const BlockedClosure tiles(machine_, budget_, block, budget_.side);
    tiles.first_visits();
    tiles.second_visits();
    tiles.last_visits({block.rows(), block.cols()});
  }

  /// X ∨= D·X for a closed D, in place. A row that is already new only adds true paths.
  void take_row_pivots(const View& d, const View& x) const {
    for (const Range k : tiles_of(d)) {
      add_own_product(d(k, k), x(k, tcu::all), x(k, tcu::all));
      for (const Range others : {Range{0, k.begin}, Range{k.end, d.rows()}})
        paths_.add(d(k, others), x(others, tcu::all), x(k, tcu::all));
    }
  }

  /// X ∨= X·D likewise.
  void take_column_pivots(const View& x, const View& d) const {
    for (const Range k : tiles_of(d)) {
      add_own_product(x(tcu::all, k), d(k, k), x(tcu::all, k));
      for (const Range others : {Range{0, k.begin}, Range{k.end, d.rows()}})
        paths_.add(x(tcu::all, others), d(others, k), x(tcu::all, k));
    }
  }

  /// C ∨= A·B, where one factor is C itself.
  void add_own_product(const View& a, const View& b, const View& c) const {
    const auto product = machine_.reserve<T>(c.shape());
    HeldProducts<T>(machine_, budget_).assign(a, b, product);
    machine_.map(AnyPath<T>(), c, product, c);
  }

  tcu::Machine& machine_;
  Budget budget_;
  HeldProducts<T, AnyPath<T>> paths_;
  View x_;
  tcu::Index side_;
};

}  // namespace detail

template <tcu::Word T>
requires std::totally_ordered<T>
void closure_twin(tcu::Machine& machine, const tcu::View<T>& x, const TwinSettings& settings) {
  detail::check_square("closure_twin", x.shape());
  const detail::Budget budget(machine.side(), settings);
  const tcu::Index side = detail::square_block(budget);
  const detail::BlockedClosure<T> blocks(machine, budget, x, side);
  {
    const auto phase = machine.phase("first visits");
    blocks.first_visits();
  }
  {
    const auto phase = machine.phase("second visits");
    blocks.second_visits();
  }
  const auto phase = machine.phase("last visits");
  blocks.last_visits(detail::longest_blocks(budget, side));
}

}  // namespace tandem::algorithms
