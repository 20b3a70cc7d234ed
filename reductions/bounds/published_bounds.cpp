// The catalogue of I/O lower bounds. A new one is one more entry.
#include <tandem/reductions/bounds/lower_bounds.hpp>
#include <tandem/reductions/bounds/over_root.hpp>

#include <cmath>

namespace tandem::reductions {
namespace {

using detail::over_root;
using tcu::Count;
using Real = long double;
using Wide = mpz_class;

Count rounded_up(Real value) {
  if (value >= 0x1p63L) throw tcu::Overflow();
  return value > 0 ? static_cast<Count>(std::ceil(value)) : 0;
}

}  // namespace

std::vector<Bound> published_bounds() {
  return {
      {.covers = classes::any,
       .source = "input and output",
       .reference = "each word is moved at least once",
       .formula = "their S words",
       .ios = [](Count words, Count) { return words; },
       .proof = Proof::machine_checked},
      {.covers = classes::classical_product,
       .source = "Smith et al.",
       .reference = "Smith, Lowery, Langou and van de Geijn, arXiv:1702.02017",
       .formula = "2W/√M − 2M",
       .ios = [](Count w,
                 Count memory) { return over_root(2 * Wide(w), memory, 2 * Wide(memory)); },
       .proof = Proof::published},
      // The inverse of a 3×3 block matrix holds the product of two of its blocks.
      {.covers = classes::classical_inversion,
       .source = "Smith et al., through product-by-inverse",
       .reference = "Smith, Lowery, Langou and van de Geijn, arXiv:1702.02017",
       .formula = "2⌊N/3⌋³/√M − 2M",
       .ios =
           [](Count n, Count memory) {
             return over_root(2 * Wide(n / 3) * (n / 3) * (n / 3), memory, 2 * Wide(memory));
           },
       .proof = Proof::paper},
      {.covers = classes::nested_loops,
       .source = "Ballard et al.",
       .reference = "Ballard, Demmel, Holtz and Schwartz, arXiv:0905.2485",
       .formula = "W/(8√M) − M",
       .ios = [](Count w, Count memory) { return over_root(w, 64 * Wide(memory), memory); },
       .proof = Proof::published},
      {.covers = classes::butterfly,
       .source = "Hong and Kung",
       .reference = "Hong and Kung, STOC 1981, with the constant of fft_io_bounds in "
                    "Constantinides, github.com/geoconuk/lean-misc-math",
       .formula = "n(log₂n + 1)/(2 log₂4M) − M",
       .ios =
           [](Real n, Real memory) {
             return rounded_up(n * (std::log2(n) + 1) / (2 * std::log2(4 * memory)) - memory);
           },
       .proof = Proof::published},
      {.covers = classes::strassen,
       .source = "Bilardi and De Stefani",
       .reference = "Bilardi and De Stefani, arXiv:1605.02224; De Stefani, arXiv:1904.12804",
       .formula = "(N/√M)^log₂7·M",
       .constant_known = false,
       .ios =
           [](Real n, Real memory) {
             return rounded_up(std::pow(n / std::sqrt(memory), std::log2(7.0L)) * memory);
           },
       .proof = Proof::published},
      {.covers = classes::long_multiplication,
       .source = "De Stefani",
       .reference = "De Stefani, arXiv:1912.08045",
       .formula = "W/M",
       .constant_known = false,
       .ios = tcu::ceil_div,
       .proof = Proof::published},
      {.covers = classes::classical_attention,
       .source = "Saha and Ye",
       .reference = "Saha and Ye, arXiv:2402.07443",
       .formula = "NL·D²/M",
       .constant_known = false,
       .value = [](const Membership& x,
                   Real memory) { return x("N") * x("L") * x("D") * x("D") / memory; },
       .condition = "M ≥ D²",
       .applies = [](const Membership& x, Real memory) { return memory >= x("D") * x("D"); },
       .proof = Proof::published},
      {.covers = classes::karatsuba,
       .source = "Bilardi and De Stefani",
       .reference = "Bilardi and De Stefani, SODA 2019",
       .formula = "(d/M)^log₂3·M",
       .constant_known = false,
       .ios =
           [](Real d, Real memory) {
             return rounded_up(std::pow(d / memory, std::log2(3.0L)) * memory);
           },
       .proof = Proof::published},
      {.covers = classes::stepwise_stencil,
       .source = "Hong and Kung",
       .reference = "Hong and Kung, STOC 1981",
       .formula = "W/√M",
       .constant_known = false,
       .ios = [](Count w, Count memory) { return over_root(w, memory, 0); },
       .proof = Proof::published},
  };
}

}  // namespace tandem::reductions
