#pragma once

#include <tandem/tcu/adapter.hpp>
#include <tandem/tcu/precision/precision.hpp>

namespace tandem::reductions {

/// A unit with other arithmetic, such as a tcu::NarrowArithmetic. The CPU keeps its full words, and
/// no instruction or count changes.
class NarrowUnit final : public tcu::Adapter {
 public:
  /// `arithmetic` must outlive it. Null changes nothing.
  NarrowUnit(tcu::Machine& inner, const tcu::Arithmetic* arithmetic)
      : Adapter(inner), arithmetic_(arithmetic) {}

 private:
  [[nodiscard]] bool is_uniform() const override { return true; }
  [[nodiscard]] bool keeps_cpu_steps() const override { return true; }
  [[nodiscard]] bool keeps_calls() const override { return true; }

  void on_multiply(const tcu::Multiply& multiply) override {
    tcu::Multiply narrow = multiply;
    if (arithmetic_ != nullptr) narrow.arithmetic = arithmetic_;
    inner().issue(narrow);
  }

  const tcu::Arithmetic* arithmetic_;
};

}  // namespace tandem::reductions
