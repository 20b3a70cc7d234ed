#include <tandem/algorithms/blocks/padded.hpp>
#include <tandem/algorithms/dft.hpp>
#include <tandem/algorithms/stencil.hpp>

#include <algorithm>
#include <functional>

namespace tandem::algorithms {
namespace {

using tcu::all, tcu::Array, tcu::Complex, tcu::Index, tcu::Machine, tcu::Range, tcu::Shape,
    tcu::View;

constexpr Shape no_period{all.end, all.end};

// ---- Lemma 2. A polynomial in x and y is the matrix of its coefficients. ------------------------

Array<Complex> squared(Machine& machine, const View<Complex>& p) {
  const Shape shape{2 * p.rows() - 1, 2 * p.cols() - 1};
  const auto work =
      padded(machine, p,
             {fast_length(shape.rows, machine.side()), fast_length(shape.cols, machine.side())});
  dft_2d(machine, work, work);
  machine.map([](Complex z) { return z * z; }, work, work);
  dft_2d(machine, work, work, Direction::inverse);
  return padded(machine, work({0, shape.rows}, {0, shape.cols}), shape);
}

template <class T>
Array<Complex> times_weights(Machine& machine, const View<Complex>& p, const View<T>& weights) {
  auto product = machine.allocate<Complex>({p.rows() + 2, p.cols() + 2});
  machine.fill(0, product);
  for (Index a = 0; a < 3; ++a) {
    for (Index b = 0; b < 3; ++b) {
      const View<Complex> shifted = product({a, a + p.rows()}, {b, b + p.cols()});
      machine.map([](Complex sum, Complex z, T w) { return sum + z * w; }, shifted, p,
                  weights.at(a, b).broadcast(p.shape()), shifted);
    }
  }
  return product;
}

/// p modulo x^rows − 1 and y^cols − 1. On a torus the weights need never outgrow the grid.
Array<Complex> wrapped(Machine& machine, Array<Complex> p, Shape period) {
  const Shape shape{std::min(p.rows(), period.rows), std::min(p.cols(), period.cols)};
  if (shape == p.shape()) return p;
  auto sum = machine.allocate<Complex>(shape);
  machine.fill(0, sum);
  for (const Range rows : tcu::Tiles(p.rows(), shape.rows)) {
    for (const Range cols : tcu::Tiles(p.cols(), shape.cols)) {
      const View<Complex> corner = sum({0, rows.size()}, {0, cols.size()});
      machine.map(std::plus<>{}, corner, p(rows, cols), corner);
    }
  }
  return sum;
}

template <class T>
Array<Complex> power(Machine& machine, const View<T>& weights, Index k, Shape period) {
  if (weights.shape() != Shape{3, 3} || k < 1) {
    throw tcu::IllegalInstruction("stencil: it needs 3×3 weights, and a positive number of steps");
  }
  Array<Complex> p;
  if (k == 1) {
    p = machine.allocate<Complex>({3, 3});
    machine.map([](T w) { return Complex(w); }, weights, p);
  } else {
    p = squared(machine, power(machine, weights, k / 2, period));
    if (k % 2 == 1) p = times_weights(machine, p, weights);
  }
  return wrapped(machine, std::move(p), period);
}

// ---- Lemma 1 ------------------------------------------------------------------------------------

/// How one axis is tiled. Cell i of the result is Σ_a weights[first + a]·grid[i + a − reach].
struct Axis {
  Axis(Index cells, Index k, Boundary boundary, Index side)
      : reach(boundary == Boundary::open ? std::min(k, cells - 1) : k % cells),
        first(boundary == Boundary::open ? k - reach : 0),
        taps(boundary == Boundary::open ? 2 * reach + 1
                                        : std::min(2 * std::min(k, cells) + 1, cells)),
        length(fast_length(taps - 1 + std::min(k, cells), side)),
        step(std::min(length - taps + 1, cells)),
        tiles(tcu::ceil_div(cells, step)) {}

  [[nodiscard]] Range used_weights() const { return {first, first + taps}; }
  [[nodiscard]] Index with_halo() const { return (tiles - 1) * step + length; }

  Index reach;
  Index first;
  Index taps;
  /// Of a tile with its halo. It gives `step` cells of the result.
  Index length;
  Index step;
  Index tiles;
};

template <class T>
Array<T> with_halo(Machine& machine, const View<T>& grid, const Axis& down, const Axis& across,
                   Boundary boundary) {
  const Shape shape{down.with_halo(), across.with_halo()};
  if (boundary == Boundary::open) return padded(machine, grid, shape, down.reach, across.reach);

  auto plane = machine.allocate<T>(shape);
  for (Index top = down.reach - grid.rows(); top < shape.rows; top += grid.rows()) {
    for (Index left = across.reach - grid.cols(); left < shape.cols; left += grid.cols()) {
      const Range rows{std::max<Index>(top, 0), std::min(top + grid.rows(), shape.rows)};
      const Range cols{std::max<Index>(left, 0), std::min(left + grid.cols(), shape.cols)};
      machine.copy(grid({rows.begin - top, rows.end - top}, {cols.begin - left, cols.end - left}),
                   plane(rows, cols));
    }
  }
  return plane;
}

/// Calls `visit(number, rows, cols)` with the cells of the result that each tile gives.
template <class Visit>
void for_each_tile(Machine& machine, Shape grid, const Axis& down, const Axis& across,
                   const Visit& visit) {
  for (const Range rows : machine.tiles({0, grid.rows}, down.step, tcu::alike)) {
    for (const Range cols : machine.tiles({0, grid.cols}, across.step, tcu::alike))
      visit(rows.begin / down.step * across.tiles + cols.begin / across.step, rows, cols);
  }
}

/// Transforms a stack that has one tile in each column, in place, and gives it with one tile in
/// each row. Each of the two passes moves the axis that it has done to the back.
View<Complex> transform_tiles(Machine& machine, const View<Complex>& stack, Shape tile,
                              Direction direction) {
  for (const Index length : {tile.rows, tile.cols}) {
    const Index rest = stack.size() / length;
    dft(machine, stack.reshaped({length, rest}), stack.reshaped({rest, length}).transposed(),
        direction);
  }
  return stack.reshaped({stack.cols(), stack.rows()});
}

template <class T>
void sweep(Machine& machine, const View<T>& grid, const View<Complex>& weights,
           const View<T>& result, Index k, Boundary boundary) {
  const Axis down(grid.rows(), k, boundary, machine.side());
  const Axis across(grid.cols(), k, boundary, machine.side());
  const Shape tile{down.length, across.length};
  const Index cells = tcu::exact_product(tile.rows, tile.cols);
  const Index tiles = down.tiles * across.tiles;

  // The last column holds the weights, flipped, since a convolution flips them back.
  auto stack = machine.allocate<Complex>({cells, tiles + 1});
  machine.fill(0, stack.col(tiles));
  machine.copy(weights(down.used_weights(), across.used_weights()).reversed(),
               stack.col(tiles).reshaped(tile)({0, down.taps}, {0, across.taps}));
  {
    const auto plane = with_halo(machine, grid, down, across, boundary);
    for_each_tile(machine, grid.shape(), down, across, [&](Index number, Range rows, Range cols) {
      machine.map(tcu::Pure{[](T cell) { return Complex(cell); }},
                  plane({rows.begin, rows.begin + tile.rows}, {cols.begin, cols.begin + tile.cols}),
                  stack.col(number).reshaped(tile));
    });
  }

  const View<Complex> spectra = transform_tiles(machine, stack, tile, Direction::forward);
  const auto products = machine.allocate<Complex>({cells, tiles});
  machine.map(tcu::Pure{std::multiplies<>()}, spectra({0, tiles}, all),
              spectra.row(tiles).broadcast({tiles, cells}), products.transposed());
  stack = {};
  const View<Complex> convolved = transform_tiles(machine, products, tile, Direction::inverse);

  // The first taps − 1 rows and columns of a cyclic convolution have wrapped round.
  const auto as_word = [](Complex z) -> T {
    if constexpr (std::same_as<T, double>)
      return z.real();
    else
      return z;
  };
  for_each_tile(machine, grid.shape(), down, across, [&](Index number, Range rows, Range cols) {
    const Range good_rows{down.taps - 1, down.taps - 1 + rows.size()};
    const Range good_cols{across.taps - 1, across.taps - 1 + cols.size()};
    machine.map(as_word, convolved.row(number).reshaped(tile)(good_rows, good_cols),
                result(rows, cols));
  });
}

}  // namespace

StencilTiles stencil_tiles(Shape grid, Index steps, Boundary boundary, Index side) {
  const Axis down(grid.rows, steps, boundary, side);
  const Axis across(grid.cols, steps, boundary, side);
  return {{down.length, across.length}, down.tiles * across.tiles};
}

template <StencilWord T>
Array<Complex> stencil_weights(Machine& machine, const View<T>& weights, Index steps) {
  return power(machine, weights, steps, no_period);
}

template <StencilWord T>
void stencil(Machine& machine, const View<T>& grid, const View<T>& weights, const View<T>& result,
             Index steps, Boundary boundary) {
  detail::check_same_shape("stencil", grid.shape(), result.shape());
  if (steps == 0 || grid.empty()) return machine.copy(grid, result);

  Array<Complex> unrolled;
  {
    const auto phase = machine.phase("weights");
    unrolled =
        power(machine, weights, steps, boundary == Boundary::open ? no_period : grid.shape());
  }
  const auto phase = machine.phase("convolutions");
  sweep(machine, grid, unrolled, result, steps, boundary);
}

template Array<Complex> stencil_weights(Machine&, const View<double>&, Index);
template Array<Complex> stencil_weights(Machine&, const View<Complex>&, Index);
template void stencil(Machine&, const View<double>&, const View<double>&, const View<double>&,
                      Index, Boundary);
template void stencil(Machine&, const View<Complex>&, const View<Complex>&, const View<Complex>&,
                      Index, Boundary);

}  // namespace tandem::algorithms
