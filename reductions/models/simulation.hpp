#pragma once

#include <tandem/em/machine.hpp>
#include <tandem/tcu/array_table.hpp>
#include <tandem/tcu/machine.hpp>

#include <vector>

namespace tandem::reductions {

/// Weak TCU → external memory: the simulation in the proof of Theorem 12, really executed.
///
/// Arrays live in the I/O machine's external store. Each unit call and each CPU step reads its
/// operands into internal memory, computes there, writes its result back and keeps nothing. The
/// I/O machine counts the transfers. A tall call does not fit and throws em::MemoryExceeded, so put
/// a WeakMachine on top.
class Simulation final : public tcu::Machine {
 public:
  /// The I/O machine of the theorem: M = 3m and B = 1.
  [[nodiscard]] static em::Parameters parameters_for(tcu::Index m) {
    return {.memory = tcu::exact_product(3, m), .block = 1};
  }

  /// `io` must have B = 1, and outlive the simulation.
  Simulation(em::Machine& io, tcu::Index m);

  /// The transfers made since the simulation began.
  [[nodiscard]] em::Cost cost() const { return io_.cost() - start_; }
  [[nodiscard]] std::vector<tcu::PhaseCost<em::Cost>> phases() const {
    return breakdown_.phases(cost());
  }

  void release(const tcu::ArrayId& array) noexcept override { arrays_.remove(array); }
  void enter_phase(std::string_view name) override { breakdown_.enter(name, cost()); }
  void leave_phase() noexcept override { breakdown_.leave(cost()); }

 private:
  [[nodiscard]] std::optional<tcu::Tally> tally() const override {
    return tcu::Tally{{io_.cost().reads, io_.cost().writes}, breakdown_.entered()};
  }

  tcu::ArrayId on_allocate(const tcu::Allocate& allocate) override;
  void on_multiply(const tcu::Multiply& multiply) override;
  void on_map(const tcu::Map& map) override;
  void on_fold(const tcu::Fold& fold) override;
  void on_gather(const tcu::Gather& gather) override;
  void on_scatter(const tcu::Scatter& scatter) override;
  void on_load(const tcu::Load& load) override;
  void on_store(const tcu::Store& store) override;
  void on_place(const tcu::Place& place) override;
  void on_inspect(const tcu::Inspect& inspect) override;

  [[nodiscard]] em::Array& array_of(const tcu::Operand& operand) {
    return arrays_.at(operand.array());
  }
  void read_word(const tcu::Operand& operand, tcu::Index address, em::Buffer& buffer);
  void write_word(const tcu::Operand& operand, tcu::Index address, const em::Buffer& buffer);

  em::Machine& io_;
  em::Cost start_;
  tcu::Breakdown<em::Cost> breakdown_;
  tcu::ArrayTable<em::Array> arrays_;
};

}  // namespace tandem::reductions
