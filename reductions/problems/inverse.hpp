// Matrix inversion and the matrix product, each through the other.
//
// Needs     Every leading block of the matrix has an inverse, since nothing pivots. A zero pivot
//           leaves words that are not finite.
// Idea      With P = A₁₁⁻¹ and the Schur complement S = A₂₂ − A₂₁·P·A₁₂, the inverse takes two
//           half-size inversions and six products. And the inverse of [I A 0; 0 I B; 0 0 I] has A·B
//           in its corner.
// Source    Strassen, Gaussian elimination is not optimal (1969); the converse is Winograd's.
#pragma once

#include <tandem/tcu/machine.hpp>

#include <cmath>
#include <functional>

namespace tandem::reductions {

/// X = A⁻¹ by Gauss and Jordan's elimination on the CPU, in N³ + N² steps.
template <tcu::Word T>
void invert_on_the_cpu(tcu::Machine& machine, const tcu::View<T>& a, const tcu::View<T>& x) {
  machine.copy(a, x);
  for (const tcu::Index k : machine.indices({0, x.rows()}, tcu::resized(0))) {
    const std::array<tcu::Range, 2> others{{{0, k}, {k + 1, x.rows()}}};
    const tcu::View<T> pivot = x.at(k, k);
    machine.map([](T word) { return T{1} / word; }, pivot, pivot);
    for (const tcu::Range cols : others) {
      const tcu::View<T> row = x.row(k)(tcu::all, cols);
      machine.map(std::multiplies<>{}, row, pivot.broadcast(row.shape()), row);
    }
    for (const tcu::Range rows : others) {
      const tcu::View<T> col = x.col(k)(rows, tcu::all);
      for (const tcu::Range cols : others) {
        const tcu::View<T> rest = x(rows, cols);
        machine.map([](T word, T left, T above) { return word - left * above; }, rest,
                    col.broadcast(rest.shape()), x.row(k)(tcu::all, cols).broadcast(rest.shape()),
                    rest);
      }
      machine.map([](T word, T inverse) { return -word * inverse; }, col,
                  pivot.broadcast(col.shape()), col);
    }
  }
}

/// X = A⁻¹, where `first` inverts the leading block of `half` rows and `second` one of the other
/// rows. `product` makes six products.
template <tcu::Word T>
void invert_by_blocks(tcu::Machine& machine, const tcu::View<T>& a, const tcu::View<T>& x,
                      tcu::Index half, const auto& first, const auto& second, const auto& product) {
  const tcu::Range one{0, half};
  const tcu::Range two{half, a.rows()};
  const auto times = [&](const tcu::View<T>& left, const tcu::View<T>& right) {
    auto result = machine.allocate<T>({left.rows(), right.cols()});
    product(machine, left, right, result);
    return result;
  };
  first(machine, a(one, one), x(one, one));
  const auto right = times(x(one, one), a(one, two));
  const auto below = times(a(two, one), x(one, one));
  for (const tcu::View<T>& block : {tcu::View<T>(right), tcu::View<T>(below)})
    machine.map(std::negate<>{}, block, block);
  {
    const auto schur = times(a(two, one), right);
    machine.map(std::plus<>{}, a(two, two), schur, schur);
    second(machine, schur, x(two, two));
  }
  product(machine, right, x(two, two), x(one, two));
  product(machine, x(two, two), below, x(two, one));
  machine.map(std::plus<>{}, x(one, one), times(x(one, two), below), x(one, one));
}

/// C = A·B. Integers are inverted as doubles, and are exact while the sums stay below 2⁵³.
template <tcu::Word T>
void product_by_inverse(tcu::Machine& machine, const tcu::View<T>& a, const tcu::View<T>& b,
                        const tcu::View<T>& c, const auto& invert) {
  using Field = std::conditional_t<std::integral<T>, double, T>;
  const tcu::Range first{0, a.rows()};
  const tcu::Range second{first.end, first.end + a.cols()};
  const tcu::Range third{second.end, second.end + b.cols()};
  const auto blocks = machine.allocate<Field>({third.end, third.end});
  const auto inverse = machine.allocate<Field>(blocks.shape());
  machine.fill(Field{}, blocks);
  machine.fill(Field{1}, blocks.strided(0, {1, third.end}, {0, third.end + 1}));
  const auto widened = [](T word) { return static_cast<Field>(word); };
  machine.map(widened, a, blocks(first, second));
  machine.map(widened, b, blocks(second, third));
  invert(machine, blocks, inverse);
  const auto narrowed = [](Field word) -> T {
    if constexpr (std::integral<T>) {
      return std::llround(word);
    } else {
      return word;
    }
  };
  machine.map(narrowed, inverse(first, third), c);
}

}  // namespace tandem::reductions
