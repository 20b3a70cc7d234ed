#include <tandem/tcu/recurring.hpp>

namespace tandem::tcu {
namespace {

void add_to(Tally& sum, const Tally& term, Count sign) {
  for (std::size_t k = 0; k < sum.counts.size(); ++k) sum.counts[k] += sign * term.counts[k];
  if (term.of_adapter) sum.of_adapter = sum.of_adapter.value_or(0) + sign * *term.of_adapter;
}

}  // namespace

void Recurring::run(Machine& machine, const Key& key, const std::function<void(Machine&)>& call) {
  if (machine.holds_data() || !static_cast<Backend&>(machine).tally()) return call(machine);
  if (auto* const outer = dynamic_cast<Recurring*>(&machine)) return outer->run(key, call);
  Recurring outermost(machine);
  call(outermost);
}

Tally Recurring::now() const { return *static_cast<const Backend&>(inner()).tally(); }

void Recurring::settle() {
  Tally spent = now();
  add_to(spent, settled_, -1);
  settled_ = now();
  add_to(books_.try_emplace(path_).first->second, spent, 1);
}

void Recurring::enter_phase(std::string_view name) {
  settle();
  inner().enter_phase(name);
  path_.emplace_back(name);
  books_.try_emplace(path_);
}

void Recurring::leave_phase() noexcept {
  settle();
  inner().leave_phase();
  path_.pop_back();
}

void Recurring::run(const Key& key, const std::function<void(Machine&)>& call) {
  if (const auto known = known_.find({key, path_}); known != known_.end()) {
    const std::size_t depth = path_.size();
    for (const auto& [path, cost] : known->second) {
      while (path_.size() < path.size()) enter_phase(path[path_.size()]);
      static_cast<Backend&>(inner()).advance(cost);
      while (path_.size() > depth) leave_phase();
    }
    return;
  }
  settle();
  Books outer = std::exchange(books_, {});
  const Count by_position = now().priced_by_position;
  call(*this);
  settle();
  for (const auto& [path, cost] : books_) add_to(outer[path], cost, 1);
  if (now().priced_by_position == by_position) known_[{key, path_}] = std::move(books_);
  books_ = std::move(outer);
}

}  // namespace tandem::tcu
