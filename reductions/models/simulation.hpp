#pragma once

#include <tandem/em/machine.hpp>
#include <tandem/reductions/models/held_words.hpp>
#include <tandem/tcu/host/array_table.hpp>
#include <tandem/tcu/instructions/accesses.hpp>
#include <tandem/tcu/machine.hpp>

#include <vector>

namespace tandem::reductions {

/// Weak TCU → external memory: the simulation in the proof of Theorem 12, really executed.
///
/// Arrays live in the I/O machine's external store. Each unit call and each CPU step reads its
/// operands into internal memory, computes there, writes its result back and keeps nothing. The
/// I/O machine counts the transfers. A tall call does not fit and throws em::MemoryExceeded, so put
/// a WeakMachine on top.
///
/// Reserved and held words are in internal memory, and instructions use them where they are.
///
/// When B > 1, a transfer costs the distinct blocks that it touches, and one block of M is set
/// aside for those on their way. docs/reference/cost-rules.md has the rules.
class Simulation final : public tcu::detail::FollowsAccesses<Simulation, tcu::Machine> {
 public:
  /// The I/O machine of the theorem: M = 3m and B = 1.
  [[nodiscard]] static em::Parameters parameters_for(tcu::Index m) {
    return {.memory = tcu::exact_product(3, m), .block = 1};
  }

  /// `io` must outlive the simulation.
  Simulation(em::Machine& io, tcu::Index m);

  /// The transfers made since the simulation began.
  [[nodiscard]] em::Cost cost() const { return io_.cost() - start_; }
  [[nodiscard]] std::vector<tcu::PhaseCost<em::Cost>> phases() const {
    return breakdown_.phases(cost());
  }

  void release(const tcu::ArrayId& array) noexcept override { arrays_.remove(array); }
  void enter_phase(std::string_view name) override { breakdown_.enter(name, cost()); }
  void leave_phase() noexcept override { breakdown_.leave(cost()); }
  void let_go(std::uint64_t hold, bool write_back) override;

 private:
  friend FollowsAccesses;

  [[nodiscard]] std::optional<tcu::Tally> tally() const override {
    return tcu::Tally{.counts = {io_.cost().reads, io_.cost().writes},
                      .phases_entered = breakdown_.entered(),
                      .is_linear = true,
                      .priced_by_position = held_.priced_by_position(),
                      .calls_are_linear = true,
                      .block = io_.block()};
  }

  tcu::ArrayId on_allocate(const tcu::Allocate& allocate) override;
  std::uint64_t on_hold(const tcu::Hold& hold) override;
  void follow(auto instruction) {
    held_.redirect(instruction);
    execute(instruction);
  }
  void execute(const tcu::Multiply& multiply);
  void execute(const tcu::Map& map);
  void execute(const tcu::Fold& fold);
  void execute(const tcu::Gather& gather);
  void execute(const tcu::Scatter& scatter);
  void execute(const tcu::Load& load);
  void execute(const tcu::Store& store);
  void on_place(const tcu::Place& place) override;
  void on_inspect(const tcu::Inspect& inspect) override;

  /// A copy between a reserved array and another, whose words go straight to their places.
  void move_whole(const tcu::Operand& from, const tcu::Operand& to);
  /// One transfer, with the words packed in the buffer.
  void read(const em::Array& array, const em::Tile& words, em::Buffer& buffer);
  void write(em::Array& array, const em::Tile& words, const em::Buffer& buffer);

  /// One of the two has the words.
  struct Storage {
    em::Array outside;
    em::Buffer inside;
  };

  [[nodiscard]] em::Array& array_of(const tcu::Operand& operand) {
    return arrays_.at(operand.array()).outside;
  }
  [[nodiscard]] em::Index room() const { return io_.memory() - io_.held_words(); }
  /// Internal memory for so many words of an operand. One that is reserved needs none.
  [[nodiscard]] em::Buffer buffer_for(const tcu::Operand& operand, tcu::Index words);

  /// Where some entries of an operand are while they are computed on: in place if it is reserved,
  /// and else packed in `buffer`.
  [[nodiscard]] tcu::Held where(const tcu::Operand& operand, tcu::Range rows, tcu::Range cols,
                                em::Buffer& buffer);
  /// These move the entries to and from there, if they have to be moved.
  tcu::Held fetch(const tcu::Operand& operand, tcu::Range rows, tcu::Range cols,
                  em::Buffer& buffer);
  void put_back(const tcu::Operand& operand, tcu::Range rows, tcu::Range cols,
                const em::Buffer& buffer);

  /// The same for the word at an address. `put_word` takes it from anywhere in internal memory.
  [[nodiscard]] void* where_word(const tcu::Operand& operand, tcu::Index address,
                                 em::Buffer& buffer);
  [[nodiscard]] void* fetch_word(const tcu::Operand& operand, tcu::Index address,
                                 em::Buffer& buffer);
  void put_word(const tcu::Operand& operand, tcu::Index address, const void* word,
                em::Buffer& buffer);

  em::Machine& io_;
  em::Cost start_;
  /// Empty if B = 1.
  em::Buffer spare_;
  tcu::Breakdown<em::Cost> breakdown_;
  tcu::ArrayTable<Storage> arrays_;
  detail::HeldWords held_;
};

}  // namespace tandem::reductions
