// The CPU's part of gauss_twin: all that is done with one diagonal tile.
#pragma once

#include <tandem/algorithms/gauss.hpp>

#include <cmath>

namespace tandem::algorithms {

/// A product with the inverse of a triangle would lose digits that substitution keeps.
class IllConditionedTile : public std::domain_error {
 public:
  explicit IllConditionedTile(tcu::Index step)
      : std::domain_error("the diagonal tile from step " + std::to_string(step) +
                          " on is too ill conditioned for its inverses to be as stable as gauss") {}
};

namespace detail {

/// The tile becomes L·(I − U), where L has the pivots, and U lies above the diagonal.
template <tcu::Word T>
class DiagonalTile {
 public:
  using Index = tcu::Index;
  using Range = tcu::Range;
  using View = tcu::View<T>;

  /// With each row divided by its pivot, no entry of a triangle or of its inverse may be larger.
  /// Using the inverse multiplies the bound on the residual by about the product of two such.
  static constexpr double largest_entry = 16;

  DiagonalTile(tcu::Machine& machine, const View& tile, Index steps_before)
      : machine_(machine), tile_(tile), side_(tile.rows()), steps_before_(steps_before) {}

  void factor() const {
    for (const Index k : pivots()) eliminate_with(k, tile_(tcu::all, after(k)));
  }

  /// Y becomes −L⁻¹·Y.
  void substitute_down(const View& y) const {
    for (const Index k : pivots()) eliminate_with(k, y);
  }

  /// Y becomes Y·(I − U)⁻¹.
  void substitute_across(const View& y) const {
    for (const Index k : pivots()) add_column(k, y);
  }

  /// These do the same to the identity, and leave out its zeros.
  void invert_lower(const View& y) const {
    set_to_identity(y);
    for (const Index k : pivots()) eliminate_with(k, y(tcu::all, {0, k + 1}));
    for (const Index k : pivots()) {
      require_small(y(after(k), {k, k + 1}), k, std::multiplies<>());
      require_small(tile_({k, k + 1}, {0, k}), k, std::divides<>());
    }
  }
  void invert_upper(const View& y) const {
    set_to_identity(y);
    const auto as_it_is = [](T entry, T /*pivot*/) { return entry; };
    for (const Index k : pivots()) {
      add_column(k, y({0, k + 1}, tcu::all));
      for (const View& x : {y, tile_}) require_small(x({0, k}, {k, k + 1}), k, as_it_is);
    }
  }

 private:
  [[nodiscard]] tcu::Passes<Index> pivots() const {
    return machine_.indices({0, side_}, tcu::resized(2));
  }
  [[nodiscard]] Range after(Index k) const { return {k + 1, side_}; }

  void eliminate_with(Index k, const View& y) const {
    eliminate(machine_, y, tile_, y, k, steps_before_);
  }
  void add_column(Index k, const View& y) const {
    add_outer_product(machine_, y.col(k), tile_({k, k + 1}, after(k)), y(tcu::all, after(k)));
  }

  void set_to_identity(const View& y) const {
    machine_.fill(T{}, y);
    for (const Index k : pivots()) machine_.store(T{1}, y.at(k, k));
  }

  /// The step traps, so that no instruction depends on the data. It writes its word back as it was.
  template <class Scale>
  void require_small(const View& x, Index k, Scale scale) const {
    machine_.map(
        [scale, step = steps_before_ + 1](T entry, T pivot) {
          return std::abs(scale(entry, pivot)) <= largest_entry ? entry
                                                                : throw IllConditionedTile(step);
        },
        x, tile_.at(k, k).broadcast(x.shape()), x);
  }

  tcu::Machine& machine_;
  View tile_;
  Index side_;
  Index steps_before_;
};

}  // namespace detail
}  // namespace tandem::algorithms
