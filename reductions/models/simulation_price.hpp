#pragma once

#include <tandem/em/machine.hpp>
#include <tandem/reductions/models/held_words.hpp>
#include <tandem/tcu/host/array_table.hpp>
#include <tandem/tcu/instructions/accesses.hpp>
#include <tandem/tcu/machine.hpp>

#include <variant>
#include <vector>

namespace tandem::reductions {

/// The transfers and the peak that a Simulation would have, priced with no data. With B = 1 that
/// takes O(1) for each instruction. Like a Simulation, it needs a WeakMachine on top.
class SimulationPrice final : public tcu::detail::FollowsAccesses<SimulationPrice, tcu::Machine> {
 public:
  /// On an I/O machine with `memory` words and B = 1.
  SimulationPrice(em::Index memory, tcu::Index m) : SimulationPrice({memory, 1}, m) {}
  SimulationPrice(const em::Parameters& parameters, tcu::Index m);

  [[nodiscard]] em::Cost cost() const { return cost_; }
  [[nodiscard]] std::vector<tcu::PhaseCost<em::Cost>> phases() const {
    return breakdown_.phases(cost_);
  }
  [[nodiscard]] em::Index peak_words() const { return peak_words_; }

  [[nodiscard]] bool holds_data() const override { return false; }
  void release(const tcu::ArrayId& array) noexcept override {
    arrays_.remove(array);
    if (array.reserved) reserved_ -= array.words;
  }
  void enter_phase(std::string_view name) override { breakdown_.enter(name, cost_); }
  void leave_phase() noexcept override { breakdown_.leave(cost_); }
  void let_go(std::uint64_t hold, bool write_back) override;

 private:
  friend FollowsAccesses;

  [[nodiscard]] std::optional<tcu::Tally> tally() const override {
    return tcu::Tally{{cost_.reads, cost_.writes},
                      breakdown_.entered(),
                      std::nullopt,
                      true,
                      held_.priced_by_position(),
                      true,
                      block_};
  }
  void advance(const tcu::Tally& by) override { book({by.counts[0], by.counts[1]}, 0); }

  tcu::ArrayId on_allocate(const tcu::Allocate& allocate) override;
  std::uint64_t on_hold(const tcu::Hold& hold) override;
  template <class Instruction>
  void follow(const Instruction& given);
  // Backend hands these only to a machine with data.
  void on_place(const tcu::Place& /*place*/) override {}
  void on_inspect(const tcu::Inspect& /*inspect*/) override {}

  /// Adds the transfers of an instruction that holds `words` at once, beside the reserved ones.
  void book(const em::Cost& cost, em::Index words);

  /// Of one transfer.
  [[nodiscard]] em::Cost price(const tcu::Operand& words, bool writes) const;

  em::Index memory_;
  em::Index block_;
  em::Index reserved_ = 0;
  em::Index peak_words_ = 0;
  em::Cost cost_;
  tcu::Breakdown<em::Cost> breakdown_;
  tcu::ArrayTable<std::monostate> arrays_;
  detail::HeldWords held_;
};

}  // namespace tandem::reductions
