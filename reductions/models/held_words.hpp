// Which words of its arrays an I/O machine holds in internal memory. The simulation and its price
// share this table, and each moves or counts the words itself.
#pragma once

#include <tandem/tcu/instructions/instructions.hpp>

#include <array>
#include <optional>
#include <vector>

namespace tandem::reductions::detail {

/// A hold copies its words to a reserved array. While it lasts, an operand that lies among them is
/// redirected to that copy, and whatever could see the two differ throws IllegalInstruction.
class HeldWords {
 public:
  struct Entry {
    /// Each word once, in the order of the copy.
    tcu::Operand words;
    tcu::HeldFor use;
    /// All of a reserved array.
    tcu::Operand copy;
  };

  /// The words that a new hold must copy, or nothing if it is a part of another's result.
  [[nodiscard]] std::optional<tcu::Operand> words_for(const tcu::Hold& hold) const;
  /// Gives the hold's number.
  [[nodiscard]] std::uint64_t add(const tcu::Operand& words, tcu::HeldFor use,
                                  const tcu::ArrayId& copy);
  [[nodiscard]] Entry remove(std::uint64_t hold);

  /// Turns the instruction into one on the copies. A map's inputs last until the next call.
  void redirect(tcu::Multiply& x);
  void redirect(tcu::Map& x);
  void redirect(tcu::Fold& x);
  void redirect(tcu::Gather& x);
  void redirect(tcu::Scatter& x);
  void redirect(tcu::Load& x) { redirect(x.source, false); }
  void redirect(tcu::Store& x) { redirect(x.target, true); }

  /// For what reads or writes the words outside, such as `inspect` and `place`.
  void require_current(const tcu::Operand& outside, bool writes) const;

  /// For the machine's Tally.
  [[nodiscard]] tcu::Count priced_by_position() const { return priced_by_position_; }

 private:
  void redirect(tcu::Operand& x, bool writes);

  std::vector<Entry> entries_;
  std::array<tcu::Operand, tcu::max_inputs> inputs_;
  tcu::Count priced_by_position_ = 0;
};

}  // namespace tandem::reductions::detail
