#pragma once

#include <tandem/tcu/adapter.hpp>

namespace tandem::reductions {

/// Wide integers on a unit that is exact only for narrow ones. Each operand is cut into limbs, and
/// the CPU adds the shifted products of all pairs, modulo 2^64. Calls on other words pass
/// unchanged.
class IntegerLimbs final : public tcu::Adapter {
 public:
  /// The operands fit signed words of `word_bits`, and no limb is larger than 2^`limb_bits`.
  IntegerLimbs(tcu::Machine& inner, int limb_bits, int word_bits = 64);

  /// How many calls one becomes.
  [[nodiscard]] static int products(int limb_bits, int word_bits = 64);

 private:
  [[nodiscard]] bool is_uniform() const override { return true; }
  [[nodiscard]] bool keeps_cpu_steps() const override { return true; }
  void on_multiply(const tcu::Multiply& multiply) override;

  int limb_bits_;
  int limbs_;
};

}  // namespace tandem::reductions
