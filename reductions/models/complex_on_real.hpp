#pragma once

#include <tandem/tcu/adapter.hpp>

namespace tandem::reductions {

/// Complex unit → real unit. A complex number stays one word of the memory and of the CPU, but the
/// unit takes only real ones: the CPU splits a call's operands, and joins the real products.
///
/// Beside those products, a call takes 2(|A| + |B| + |C|) CPU steps with four of them, and
/// 3(|A| + |B|) + |C| with three. Adding into C takes |C| more, as ever. Calls on other words pass
/// through unchanged.
class ComplexOnReal final : public tcu::Adapter {
 public:
  enum class Products { four, three };

  explicit ComplexOnReal(tcu::Machine& inner, Products products = Products::four)
      : Adapter(inner), products_(products) {}

 private:
  [[nodiscard]] bool is_uniform() const override { return true; }
  [[nodiscard]] bool keeps_cpu_steps() const override { return true; }
  [[nodiscard]] bool keeps_calls() const override { return true; }
  void on_multiply(const tcu::Multiply& multiply) override;

  Products products_;
};

}  // namespace tandem::reductions
