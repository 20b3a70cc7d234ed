#include <tandem/algorithms/blocks/bluestein.hpp>
#include <tandem/algorithms/blocks/radices.hpp>
#include <tandem/algorithms/dft.hpp>

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

namespace tandem::algorithms {
namespace {

using detail::root, detail::scale_of, tcu::all, tcu::Complex, tcu::Index, tcu::Machine;
using Matrix = tcu::View<Complex>;

std::optional<std::vector<Index>> radices_of(Index n, Index side) {
  return detail::radices_of(n, side, [](Index) { return true; });
}

/// Two arrays that take turns: each pass reads the one and writes the other.
class Scratch {
 public:
  Scratch(Machine& machine, Index words) : one_(machine, {1, words}), other_(machine, {1, words}) {}

  Matrix next(tcu::Shape shape) {
    std::swap(one_, other_);
    return one_.strided(0, shape, {shape.cols, 1});
  }

 private:
  tcu::Array<Complex> one_;
  tcu::Array<Complex> other_;
};

/// The transform of every row of x, in one call. Short rows go through the unit several abreast,
/// against a block-diagonal matrix; alone, each would cost as much as a row of √m.
Matrix transform_rows(Machine& machine, Matrix x, Direction direction, Scratch& scratch) {
  const tcu::Shape shape = x.shape();
  const Index radix = shape.cols;
  const Index abreast = std::min(machine.side() / radix, tcu::ceil_div(shape.rows, machine.side()));
  if (abreast > 1) {
    const Matrix packed = scratch.next({tcu::round_up(shape.rows, abreast), radix});
    machine.copy(x, packed({0, shape.rows}, all));
    machine.fill(0, packed({shape.rows, packed.rows()}, all));
    x = packed.reshaped({packed.rows() / abreast, abreast * radix});
  }
  const auto fourier = machine.allocate<Complex>({x.cols(), x.cols()});
  machine.place(
      [&](Index i, Index j) {
        return i / radix == j / radix ? root(i * j % radix, radix, direction) : 0;
      },
      fourier);
  const Matrix y = scratch.next(x.shape());
  machine.multiply<Complex>(x, fourier, y);
  return y.strided(0, shape, {radix, 1});
}

/// Between levels the data is a matrix whose columns are the transforms still to do. A level makes
/// it `radix` times shorter and wider, in the order that leaves the output sorted (Stockham's).
void cooley_tukey(Machine& machine, const Matrix& x, const Matrix& y,
                  const std::vector<Index>& radices, Direction direction) {
  const Index n = x.rows();
  const auto roots = machine.allocate<Complex>({1, radices.size() > 1 ? n : 0});
  detail::place_roots(machine, roots, direction);
  Scratch scratch(machine, x.size() + machine.side());

  Matrix data = x;
  if (!x.evenly_spaced()) machine.copy(x, data = scratch.next(x.shape()));
  for (const Index radix : radices) {
    const tcu::Shape part{data.rows() / radix, data.cols()};
    const Matrix spectra = transform_rows(
        machine, data.reshaped({radix, part.rows * part.cols}).transposed(), direction, scratch);

    if (part.rows == 1) {  // The last level's twiddles are all 1.
      for (const Index k : machine.indices({0, radix}, tcu::alike)) {
        const Matrix rows = y({k * (n / radix), (k + 1) * (n / radix)}, all);
        machine.map(tcu::Pure{[scale = scale_of(n, direction)](Complex z) { return z * scale; }},
                    spectra.col(k).reshaped(rows.shape()), rows);
      }
    } else {
      const Index spacing = n / data.rows();
      data = scratch.next({part.rows, radix * part.cols});
      for (const Index k : machine.indices({0, radix}, tcu::alike)) {
        machine.map(tcu::Pure{std::multiplies<>()}, spectra.col(k).reshaped(part),
                    roots.strided(0, part, {k * spacing, 0}),
                    data(all, {k * part.cols, (k + 1) * part.cols}));
      }
    }
  }
}

void check_side(Index side) {
  if (side < 2) throw tcu::IllegalInstruction("dft: the smallest radix is 2, so it needs m ≥ 4");
}

}  // namespace

void dft(Machine& machine, const Matrix& x, const Matrix& y, Direction direction) {
  check_side(machine.side());
  detail::check_same_shape("dft", x.shape(), y.shape());
  if (x.empty()) return;
  if (const auto radices = radices_of(x.rows(), machine.side())) {
    cooley_tukey(machine, x, y, *radices, direction);
  } else {
    detail::bluestein(machine, x, y, direction, fast_length(2 * x.rows() - 1, machine.side()),
                      [&](const Matrix& z, Direction way) { dft(machine, z, z, way); });
  }
}

void dft_2d(Machine& machine, const Matrix& x, const Matrix& y, Direction direction) {
  const auto turned = machine.allocate<Complex>({x.cols(), x.rows()});
  dft(machine, x, turned.transposed(), direction);
  dft(machine, turned, y.transposed(), direction);
}

bool splits_into_radices(Index n, Index side) { return radices_of(n, side).has_value(); }

Index fast_length(Index least, Index side) {
  check_side(side);
  Index full_levels = 1;
  while (tcu::ceil_div(least, full_levels) > side * side) full_levels *= side;
  // Two radices are left free, to come close.
  const Index rest = tcu::ceil_div(least, full_levels);
  Index best = side * side;
  for (Index radix = std::max<Index>(tcu::ceil_div(rest, side), 1); radix <= side; ++radix) {
    best = std::min(best, tcu::round_up(rest, radix));
  }
  return tcu::exact_product(full_levels, best);
}

}  // namespace tandem::algorithms
