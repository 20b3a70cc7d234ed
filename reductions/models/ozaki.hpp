// Double precision from a unit of 8-bit integers.
//
// Idea      Scale A's rows and B's columns by powers of two, into (−1, 1). Scheme I cuts each entry
//           into slices of 7 bits, and multiplies the pairs of slices that matter. Scheme II cuts
//           the entries to whole numbers, multiplies their residues, and finds the product by the
//           Chinese remainder theorem.
// Cost      k(k + 1)/2 calls for k slices, or one call for each modulus.
// Source    Ozaki, Ogita, Oishi and Rump (2012), and Ozaki, Uchino and Imamura (arXiv:2504.08009).
#pragma once

#include <tandem/reductions/models/narrow_unit.hpp>

namespace tandem::reductions {

/// Every call that it hands on is held to int8. A complex call is four real ones, and one on
/// integers goes through IntegerLimbs.
class Ozaki final : public tcu::Adapter {
 public:
  enum class Scheme { slices, residues };

  /// Beyond these, a slice is below the range of a double, and no modulus up to 256 is left.
  static constexpr int most_slices = 144;
  static constexpr int most_moduli = 49;

  /// `parts` is the number of slices or of moduli.
  Ozaki(tcu::Machine& inner, Scheme scheme, int parts);

 private:
  using Reals = tcu::Array<double>;

  [[nodiscard]] bool is_uniform() const override { return true; }
  [[nodiscard]] bool keeps_cpu_steps() const override { return true; }
  void on_multiply(const tcu::Multiply& multiply) override;

  /// Each gives A·B, for entries in (−1, 1).
  [[nodiscard]] Reals by_slices(const Reals& a, const Reals& b, tcu::Index rows_per_call);
  [[nodiscard]] Reals by_residues(const Reals& a, const Reals& b, tcu::Index rows_per_call);

  Scheme scheme_;
  int parts_;
  tcu::NarrowArithmetic int8_;
  NarrowUnit unit_;
};

}  // namespace tandem::reductions
