#pragma once

#include <tandem/tcu/adapter.hpp>

#include <functional>
#include <map>
#include <vector>

namespace tandem::tcu {

/// What a mark is to a loop, this is to a recursion. A machine that only counts prices the first
/// call with each key, and books its cost again for the others, phase by phase.
class Recurring final : public Adapter {
 public:
  /// All that bears on a call's cost.
  using Key = std::vector<Index>;

  /// `call` may be skipped, so it must change nothing but the memory of the machine that it gets.
  static void run(Machine& machine, const Key& key, const std::function<void(Machine&)>& call);

 private:
  explicit Recurring(Machine& inner) : Adapter(inner) {}

  [[nodiscard]] bool is_uniform() const override { return true; }
  [[nodiscard]] bool keeps_cpu_steps() const override { return true; }
  [[nodiscard]] bool keeps_calls() const override { return true; }

  std::map<Key, detail::Bill> known_;
};

}  // namespace tandem::tcu
