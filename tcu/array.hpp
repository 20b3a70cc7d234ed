#pragma once

#include <tandem/tcu/instructions/view.hpp>
#include <tandem/tcu/meter.hpp>

#include <utility>

namespace tandem::tcu {

/// Owns a row-major matrix in a machine's memory, and is the view of all of it.
/// It is freed on destruction, so it must not outlive its machine.
template <Word T>
class Array : public View<T> {
 public:
  Array() = default;
  Array(Backend& machine, Shape shape, bool reserved = false)
      : View<T>(Operand(machine.issue(Allocate{word_type_of<T>, shape, reserved}), 0, shape,
                        {shape.cols, 1})),
        machine_(&machine) {
    detail::Meter::note_held(machine, reserved_words());
  }

  Array(Array&& other) noexcept { swap(other); }
  Array& operator=(Array&& other) noexcept {
    Array(std::move(other)).swap(*this);
    return *this;
  }
  ~Array() {
    if (machine_ == nullptr) return;
    detail::Meter::note_held(*machine_, -reserved_words());
    machine_->release(this->operand().array());
  }

 private:
  /// An adapter may have made a plain array of one that was to be reserved.
  [[nodiscard]] Index reserved_words() const {
    return this->operand().array().reserved ? this->operand().array().words : 0;
  }

  void swap(Array& other) noexcept {
    std::swap<View<T>>(*this, other);
    std::swap(machine_, other.machine_);
  }

  Backend* machine_ = nullptr;
};

}  // namespace tandem::tcu
