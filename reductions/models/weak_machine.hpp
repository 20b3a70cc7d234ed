#pragma once

#include <tandem/tcu/adapter.hpp>

#include <algorithm>

namespace tandem::reductions {

/// TCU → weak TCU (section 5 of the paper). The weak unit multiplies only √m×√m matrices, so a
/// call with r rows becomes ⌈r/√m⌉ calls, which are handed on as one batch.
///
/// Over a TcuMachine, that machine's ledger shows the weak time. Over a Simulation, the run is
/// the one in the proof of Theorem 12.
class WeakMachine final : public tcu::Adapter {
 public:
  explicit WeakMachine(tcu::Machine& inner) : Adapter(inner) {}

 private:
  [[nodiscard]] bool is_uniform() const override { return true; }
  [[nodiscard]] bool keeps_cpu_steps() const override { return true; }
  [[nodiscard]] bool keeps_calls() const override { return true; }

  void on_multiply(const tcu::Multiply& multiply) override {
    if (multiply.a.rows() <= side()) return inner().issue(multiply);
    tcu::Multiply batch = multiply;
    batch.rows_per_call = std::min(multiply.rows_per_call, side());
    inner().issue(batch);
  }
};

}  // namespace tandem::reductions
