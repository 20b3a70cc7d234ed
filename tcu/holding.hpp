#pragma once

#include <tandem/tcu/instructions/view.hpp>
#include <tandem/tcu/meter.hpp>

#include <exception>
#include <utility>

namespace tandem::tcu {

/// Keeps the words of a view in internal memory until it is destroyed, and is that view. It must
/// not outlive the array.
template <Word T>
class Holding : public View<T> {
 public:
  /// Holds nothing, and is the view as it was.
  explicit Holding(const View<T>& words) : View<T>(words) {}
  Holding(Backend& machine, const View<T>& words, HeldFor use)
      : View<T>(words.operand().as_result_of_hold()),
        machine_(&machine),
        number_(machine.issue(Hold{words.operand(), use})),
        exceptions_(number_ != 0 ? std::uncaught_exceptions() : 0) {
    if (number_ != 0) detail::Meter::note_held(machine, this->size());
  }

  Holding(Holding&& other) noexcept
      : View<T>(other),
        machine_(other.machine_),
        number_(std::exchange(other.number_, 0)),
        exceptions_(other.exceptions_) {}
  Holding& operator=(Holding&&) = delete;

  /// Writing the words back can fail, as when a disk is full.
  ~Holding() noexcept(false) {
    if (number_ == 0) return;
    detail::Meter::note_held(*machine_, -this->size());
    machine_->let_go(number_, std::uncaught_exceptions() == exceptions_);
  }

 private:
  Backend* machine_ = nullptr;
  std::uint64_t number_ = 0;
  int exceptions_ = 0;
};

}  // namespace tandem::tcu
