// Named phases, and the books that attribute a machine's running counts to them.
#pragma once

#include <tandem/tcu/meter.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace tandem::tcu {

/// While it lives, what the machine executes is booked under its name.
class [[nodiscard]] Phase {
 public:
  Phase(Backend& machine, std::string_view name) : machine_(machine) {
    if (name.empty()) throw IllegalInstruction("a phase needs a name");
    detail::Meter::enter_phase(machine, name);
  }
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;
  ~Phase() { detail::Meter::leave_phase(machine_); }

 private:
  Backend& machine_;
};

/// A phase inside another is named "outer/inner", and is not part of the cost of "outer".
/// The empty name stands for work outside every phase.
template <class Cost>
struct PhaseCost {
  std::string name;
  Cost cost;

  friend bool operator==(const PhaseCost&, const PhaseCost&) = default;
};

/// A phase's cost is the sum of the differences between snapshots of the running total, so the
/// phases always add up to that total. Cost needs +, - and ==.
template <class Cost>
class Breakdown {
 public:
  void enter(std::string_view name, const Cost& total) {
    settle(total);
    ++entered_;
    const std::string& outer = phases_[open_.back()].name;
    const std::string path = (outer.empty() ? outer : outer + "/") + std::string(name);
    const auto [place, is_new] = places_.try_emplace(path, phases_.size());
    if (is_new) phases_.push_back({path, {}});
    open_.push_back(place->second);
  }

  void leave(const Cost& total) noexcept {
    settle(total);
    if (open_.size() > 1) open_.pop_back();
  }

  /// How often a phase has been entered.
  [[nodiscard]] Count entered() const { return entered_; }

  /// The phases in order of first entry, then the work outside them if there was any.
  [[nodiscard]] std::vector<PhaseCost<Cost>> phases(const Cost& total) const {
    Breakdown now = *this;
    now.settle(total);
    std::vector<PhaseCost<Cost>> phases(now.phases_.begin() + 1, now.phases_.end());
    if (now.phases_.front().cost != Cost{}) phases.push_back(now.phases_.front());
    return phases;
  }

 private:
  void settle(const Cost& total) noexcept {
    Cost& cost = phases_[open_.back()].cost;
    cost = cost + (total - settled_);
    settled_ = total;
  }

  std::vector<PhaseCost<Cost>> phases_{{"", {}}};
  std::unordered_map<std::string, std::size_t> places_{{"", 0}};
  std::vector<std::size_t> open_{0};
  Cost settled_{};
  Count entered_ = 0;
};

}  // namespace tandem::tcu
