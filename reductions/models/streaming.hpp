#pragma once

#include <tandem/tcu/adapter.hpp>

namespace tandem::reductions {

/// Keeps nothing in internal memory from one instruction to the next: a hold does nothing, and a
/// reserved array is like any other. No count of a TCU changes.
class Streaming final : public tcu::Adapter {
 public:
  explicit Streaming(tcu::Machine& inner) : Adapter(inner) {}

 private:
  [[nodiscard]] bool is_uniform() const override { return true; }
  [[nodiscard]] bool keeps_cpu_steps() const override { return true; }
  [[nodiscard]] bool keeps_calls() const override { return true; }

  tcu::ArrayId on_allocate(const tcu::Allocate& x) override {
    return inner().issue(tcu::Allocate{x.type, x.shape});
  }
  std::uint64_t on_hold(const tcu::Hold& /*hold*/) override { return 0; }
};

}  // namespace tandem::reductions
