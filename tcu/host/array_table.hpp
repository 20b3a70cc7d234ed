#pragma once

#include <tandem/tcu/instructions/instructions.hpp>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

namespace tandem::tcu {

namespace detail {
// Shared by all machines, so that one machine's id never passes for another's.
inline std::atomic<std::uint64_t> last_array_serial{0};
}  // namespace detail

/// The live arrays of a machine that has a memory of its own, each with the machine's Storage.
template <class Storage>
class ArrayTable {
 public:
  ArrayId add(const Allocate& allocate, Storage storage) {
    if (free_.empty()) {
      slots_.emplace_back();
      free_.reserve(slots_.capacity());  // So that `remove` cannot fail.
      free_.push_back(slots_.size() - 1);
    }
    std::pop_heap(free_.begin(), free_.end(), std::greater<>());
    const ArrayId id{++detail::last_array_serial, free_.back(),
                     allocate.shape.rows * allocate.shape.cols, allocate.type, allocate.reserved};
    free_.pop_back();
    slots_[id.slot].emplace(id, std::move(storage));
    return id;
  }

  void remove(const ArrayId& id) noexcept {
    if (!holds(id)) return;
    slots_[id.slot].reset();
    free_.push_back(id.slot);
    std::push_heap(free_.begin(), free_.end(), std::greater<>());
  }

  /// Null if the array is not live here.
  [[nodiscard]] Storage* find(const ArrayId& id) noexcept {
    return holds(id) ? &slots_[id.slot]->second : nullptr;
  }

  [[nodiscard]] Storage& at(const ArrayId& id) {
    if (!holds(id)) {
      throw IllegalInstruction("an operand's array has been freed, or belongs to another machine");
    }
    return slots_[id.slot]->second;
  }

 private:
  [[nodiscard]] bool holds(const ArrayId& id) const {
    return id.slot < slots_.size() && slots_[id.slot] && slots_[id.slot]->first == id;
  }

  std::vector<std::optional<std::pair<ArrayId, Storage>>> slots_;
  /// The empty slots, as a heap with the lowest on top.
  std::vector<std::size_t> free_;
};

}  // namespace tandem::tcu
