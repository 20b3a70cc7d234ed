// Inputs that a program has in its memory, and gives to a run in place of files.
#pragma once

#include <any>
#include <string>
#include <string_view>
#include <utility>

namespace tandem::experiments::detail {

/// While it lives, its name stands for it wherever this thread takes a path. Several must end in
/// reverse order.
class HeldInput {
 public:
  /// The `bytes` of a file, which must outlive it. With a `value`, such as the Edges of a graph,
  /// nothing is read and they are only hashed. Messages then call it `kind`.
  HeldInput(std::string name, std::string_view bytes, std::any value = {}, std::string kind = {})
      : bytes(bytes), value(std::move(value)), kind(std::move(kind)), name_(std::move(name)) {}
  HeldInput(const HeldInput&) = delete;
  HeldInput& operator=(const HeldInput&) = delete;
  ~HeldInput() { innermost = outer_; }

  /// Null if the path is that of a file.
  [[nodiscard]] static const HeldInput* named(std::string_view path) {
    const HeldInput* held = innermost;
    while (held != nullptr && held->name_ != path) held = held->outer_;
    return held;
  }
  /// Null unless the path stands for a value of this type.
  template <class Value>
  [[nodiscard]] static const Value* value_named(std::string_view path) {
    const HeldInput* const held = named(path);
    return held != nullptr ? std::any_cast<Value>(&held->value) : nullptr;
  }

  std::string_view bytes;
  std::any value;
  std::string kind;
  /// As that of Contents.
  bool may_be_infinite = false;

 private:
  static inline thread_local const HeldInput* innermost = nullptr;

  std::string name_;
  const HeldInput* outer_ = std::exchange(innermost, this);
};

}  // namespace tandem::experiments::detail
