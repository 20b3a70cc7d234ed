#include <tandem/tcu/meter.hpp>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace tandem::tcu::detail {

Bill::Amounts& Bill::at(const Path& path) {
  if (path.empty()) return outside_;
  const auto known = std::ranges::find(phases_, path, &std::pair<Path, Amounts>::first);
  return (known != phases_.end() ? *known : phases_.emplace_back(path, Amounts{})).second;
}

void Bill::add(const Bill& other, WideCount times) {
  const auto add_to = [times](Amounts& sum, const Amounts& term) {
    for (std::size_t k = 0; k < sum.size(); ++k) {
      if (term[k] == 0) continue;
      if (std::abs(static_cast<double>(times) * static_cast<double>(term[k])) > 0x1p120)
        throw Overflow();
      sum[k] += times * term[k];
    }
  };
  add_to(outside_, other.outside_);
  for (const auto& [path, amounts] : other.phases_) add_to(at(path), amounts);
}

bool Bill::is_zero() const {
  return outside_ == Amounts{} &&
         std::ranges::all_of(phases_, [](const auto& phase) { return phase.second == Amounts{}; });
}

Meter::Meter(Backend& machine, bool follows_blocks)
    : machine_(machine),
      outer_(machine.meter_),
      follows_blocks_(follows_blocks),
      calls_before_(machine.calls_issued_),
      peak_(machine.words_held_),
      settled_(machine.tally()) {
  machine.meter_ = this;
}

// The entry of the present path is there since the phase began, so this allocates nothing.
void Meter::settle() noexcept {
  if (!settled_) return;
  const std::optional<Tally> now = machine_.tally();
  if (!now || now->phases_entered != settled_->phases_entered ||
      now->priced_by_position != settled_->priced_by_position ||
      (now->block > 1 && !follows_blocks_ && now->counts != settled_->counts))
    return settled_.reset();
  Bill::Amounts& spent = bill_.at(path_);
  for (std::size_t k = 0; k < now->counts.size(); ++k)
    spent[k] += now->counts[k] - settled_->counts[k];
  spent.back() += now->of_adapter.value_or(0) - settled_->of_adapter.value_or(0);
  settled_ = now;
}

std::optional<Bill> Meter::read() {
  settle();
  return settled_ && path_.empty() ? std::optional(bill_) : std::nullopt;
}

bool Meter::saw_linear_prices() const {
  return settled_ && settled_->is_linear &&
         (settled_->calls_are_linear || machine_.calls_issued_ == calls_before_);
}

void Meter::book(Backend& machine, const Bill& bill) {
  const auto advance = [&](const Bill::Amounts& amounts) {
    Tally by{.of_adapter = amounts.back()};
    for (std::size_t k = 0; k < by.counts.size(); ++k) {
      by.counts[k] = static_cast<Count>(amounts[k]);
      if (by.counts[k] != amounts[k]) throw Overflow();
    }
    machine.advance(by);
  };
  advance(bill.outside_);
  for (const auto& [path, amounts] : bill.phases_) {
    for (const std::string& name : path) enter_phase(machine, name);
    advance(amounts);
    for (std::size_t k = 0; k < path.size(); ++k) leave_phase(machine);
  }
}

void Meter::enter_phase(Backend& machine, std::string_view name) {
  for (Meter* meter = machine.meter_; meter != nullptr; meter = meter->outer_) {
    meter->settle();
    if (!meter->settled_) continue;
    ++meter->settled_->phases_entered;
    meter->path_.emplace_back(name);
    std::ignore = meter->bill_.at(meter->path_);
  }
  machine.enter_phase(name);
}

void Meter::leave_phase(Backend& machine) noexcept {
  for (Meter* meter = machine.meter_; meter != nullptr; meter = meter->outer_) {
    meter->settle();
    meter->path_.empty() ? meter->settled_.reset() : meter->path_.pop_back();
  }
  machine.leave_phase();
}

}  // namespace tandem::tcu::detail
