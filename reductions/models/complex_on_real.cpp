#include <tandem/reductions/models/complex_on_real.hpp>

#include <functional>

namespace tandem::reductions {

void ComplexOnReal::on_multiply(const tcu::Multiply& multiply) {
  using tcu::Complex;
  using Reals = tcu::Array<double>;
  tcu::Machine& machine = inner();
  if (multiply.c.type() != tcu::WordType::complex128) return machine.issue(multiply);

  const tcu::View<Complex> a(multiply.a);
  const tcu::View<Complex> b(multiply.b);
  const tcu::View<Complex> c(multiply.c);
  const auto part = [&](const tcu::View<Complex>& z, auto of) {
    Reals words(machine, z.shape());
    machine.map(of, z, words);
    return words;
  };
  const auto product = [&](const Reals& x, const Reals& y, const Reals& z, bool accumulate) {
    machine.issue(
        tcu::Multiply{x.operand(), y.operand(), z.operand(), accumulate, multiply.rows_per_call});
  };
  const auto real = [](Complex z) { return z.real(); };
  const auto imaginary = [](Complex z) { return z.imag(); };
  const auto both = [](Complex z) { return z.real() + z.imag(); };

  const Reals a_real = part(a, real);
  const Reals a_imaginary = part(a, imaginary);
  const Reals b_real = part(b, real);
  const Reals b_imaginary = part(b, imaginary);
  const Reals reals(machine, c.shape());
  const Reals imaginaries(machine, c.shape());
  const Reals mixed(machine, c.shape());
  product(a_real, b_real, reals, false);
  product(a_imaginary, b_imaginary, imaginaries, false);

  // A CPU step reads three words, so it cannot also add into C.
  const tcu::Array<Complex> addend(machine, multiply.accumulate ? c.shape() : tcu::Shape{});
  const tcu::View<Complex> joined = multiply.accumulate ? addend : c;
  if (products_ == Products::four) {
    product(a_real, b_imaginary, mixed, false);
    product(a_imaginary, b_real, mixed, true);
    machine.map([](double r, double i, double x) { return Complex(r - i, x); }, reals, imaginaries,
                mixed, joined);
  } else {
    const Reals a_both = part(a, both);
    const Reals b_both = part(b, both);
    product(a_both, b_both, mixed, false);
    machine.map([](double r, double i, double x) { return Complex(r - i, x - r - i); }, reals,
                imaginaries, mixed, joined);
  }
  if (multiply.accumulate) machine.map(std::plus<>{}, c, joined, c);
}

}  // namespace tandem::reductions
