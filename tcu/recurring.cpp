#include <tandem/tcu/recurring.hpp>

namespace tandem::tcu {

void Recurring::run(Machine& machine, const Key& key, const std::function<void(Machine&)>& call) {
  if (machine.holds_data() || !detail::Meter::can_follow(machine)) return call(machine);
  auto* const outer = dynamic_cast<Recurring*>(&machine);
  if (outer == nullptr) {
    Recurring outermost(machine);
    return call(outermost);
  }
  if (const auto known = outer->known_.find(key); known != outer->known_.end())
    return detail::Meter::book(machine, known->second);
  detail::Meter meter(machine);
  call(machine);
  if (const std::optional<detail::Bill> bill = meter.read()) outer->known_.emplace(key, *bill);
}

}  // namespace tandem::tcu
