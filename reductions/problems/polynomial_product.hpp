// Polynomial multiplication through the DFT.
//
// Computes  c[k] = Σ_j a[j]·b[k − j], for rows of coefficients with the constant term first.
// Needs     A `length` of at least that of c, and `forward(machine, x, y)` and `inverse` for
//           columns of that length. Integers are rounded, so the DFT's error must stay below ½.
// Idea      Evaluate both at the roots of unity, as two columns of one batch; multiply the values;
//           and interpolate.
// Cost      Those two transforms, and 3·length steps and one for each coefficient of c.
#pragma once

#include <tandem/tcu/machine.hpp>

#include <cmath>
#include <functional>

namespace tandem::reductions {

template <tcu::Word T, class Transform>
void polynomial_product(tcu::Machine& machine, const tcu::View<T>& a, const tcu::View<T>& b,
                        const tcu::View<T>& c, tcu::Index length, const Transform& forward,
                        const Transform& inverse) {
  using tcu::all, tcu::Complex;
  const auto factors = machine.allocate<Complex>({length, 2});
  const auto values = machine.allocate<Complex>({length, 2});
  const auto pad = [&](const tcu::View<T>& x, const tcu::View<Complex>& column) {
    machine.map([](T word) { return Complex(std::real(word), std::imag(word)); }, x.transposed(),
                column({0, x.size()}, all));
    machine.fill(0, column({x.size(), length}, all));
  };
  pad(a, factors.col(0));
  pad(b, factors.col(1));
  forward(machine, factors, values);

  const auto products = machine.allocate<Complex>({length, 1});
  const auto coefficients = machine.allocate<Complex>({length, 1});
  machine.map(std::multiplies<>{}, values.col(0), values.col(1), products);
  inverse(machine, products, coefficients);

  const auto as_word = [](Complex z) {
    if constexpr (std::same_as<T, Complex>) {
      return z;
    } else {
      return static_cast<T>(std::integral<T> ? std::round(z.real()) : z.real());
    }
  };
  machine.map(as_word, coefficients({0, c.size()}, all).transposed(), c);
}

}  // namespace tandem::reductions
