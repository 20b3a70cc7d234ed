#pragma once

#include <tandem/tcu/adapter.hpp>
#include <tandem/tcu/instructions/accesses.hpp>

#include <algorithm>
#include <limits>

namespace tandem::reductions {

/// TCU → external memory, for calls of any height. It hands every instruction on unchanged, and
/// counts the transfers of this simulation: B is read once for each call and stays, and A streams
/// past it a row at a time, with one accumulator for C. A CPU step is simulated as in Theorem 12,
/// and no array is reserved.
class TallSimulation final : public tcu::detail::FollowsAccesses<TallSimulation, tcu::Adapter> {
 public:
  /// The M that it needs: B, a row of A and the accumulator, or the four words of a CPU step.
  [[nodiscard]] static tcu::Index memory_for(tcu::Index m) {
    return std::max<tcu::Index>(4, tcu::exact_sum(m, tcu::side_of(m) + 1));
  }

  explicit TallSimulation(tcu::Machine& inner) : FollowsAccesses(inner) { own_count() = 0; }

  /// The reads and writes so far. Empty if they do not fit in 64 bits.
  [[nodiscard]] std::optional<tcu::Count> ios() const {
    if (*own_count() > std::numeric_limits<tcu::Count>::max()) return std::nullopt;
    return static_cast<tcu::Count>(*own_count());
  }

 private:
  friend FollowsAccesses;

  [[nodiscard]] bool is_uniform() const override { return true; }
  [[nodiscard]] bool keeps_cpu_steps() const override { return true; }
  [[nodiscard]] bool keeps_calls() const override { return true; }

  void follow(const auto& instruction) {
    inner().issue(instruction);
    const tcu::detail::Accesses accesses(instruction);
    for (const auto& access : accesses.list()) *own_count() += accesses.words(access);
  }
};

}  // namespace tandem::reductions
