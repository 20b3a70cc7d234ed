#pragma once

#include <tandem/em/word_memory.hpp>
#include <tandem/tcu/host/array_table.hpp>
#include <tandem/tcu/instructions/accesses.hpp>
#include <tandem/tcu/machine.hpp>

#include <memory>
#include <stdexcept>
#include <vector>

namespace tandem::reductions {

/// A gather or a scatter cannot be paged without data.
class NeedsIndices : public std::runtime_error {
 public:
  NeedsIndices()
      : std::runtime_error("a gather or a scatter follows indices, which only the data give") {}
};

/// Weak TCU → external memory, with a policy in charge of what stays in internal memory.
///
/// Each word that a Simulation would transfer is here an access to a WordMemory: a call's A, B and
/// C, each row by row, and a CPU step's inputs and then its result. A call's operands are pinned
/// while it runs. A CPU step takes its few words into registers. Put a WeakMachine on top.
///
/// Over an em::PagedMemory this is the policy `lru` or `opt`, and the run ends with that memory's
/// `flush`. Over an em::TracedMemory it gives the trace.
class PagedSimulation final : public tcu::detail::FollowsAccesses<PagedSimulation, tcu::Machine> {
 public:
  /// `memory` must outlive the simulation. Without data it makes the same accesses, and computes
  /// nothing.
  PagedSimulation(em::WordMemory& memory, tcu::Index m, bool with_data = true)
      : FollowsAccesses(m), memory_(memory), start_(memory.cost()), with_data_(with_data) {}

  [[nodiscard]] bool holds_data() const override { return with_data_; }

  /// The misses and transfers since the simulation began.
  [[nodiscard]] em::Cost cost() const { return memory_.cost() - start_; }
  /// A transfer belongs to the phase in which it is made, whichever made the block dirty.
  [[nodiscard]] std::vector<tcu::PhaseCost<em::Cost>> phases() const {
    return breakdown_.phases(cost());
  }

  void enter_phase(std::string_view name) override { breakdown_.enter(name, cost()); }
  void leave_phase() noexcept override { breakdown_.leave(cost()); }
  void release(const tcu::ArrayId& array) noexcept override { regions_.remove(array); }

 private:
  friend FollowsAccesses;

  tcu::ArrayId on_allocate(const tcu::Allocate& allocate) override;
  void on_place(const tcu::Place& place) override;
  void on_inspect(const tcu::Inspect& inspect) override;
  template <class Instruction>
  void follow(const Instruction& instruction);

  [[nodiscard]] em::Region& region_of(const tcu::Operand& operand) {
    return *regions_.at(operand.array());
  }

  em::WordMemory& memory_;
  em::Cost start_;
  bool with_data_;
  tcu::Breakdown<em::Cost> breakdown_;
  tcu::ArrayTable<std::unique_ptr<em::Region>> regions_;
  /// A packed copy of what each access touches in one round.
  std::array<std::vector<std::byte>, tcu::max_inputs + 1> copies_;
};

}  // namespace tandem::reductions
