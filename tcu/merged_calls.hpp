#pragma once

#include <tandem/tcu/instructions.hpp>

#include <functional>
#include <optional>
#include <utility>

namespace tandem::tcu::detail {

/// Holds calls back while they add up to one larger product: the terms of a strip of C, and then
/// strips side by side. A call of √m columns streams all of A and C for little arithmetic, and the
/// larger product does the same arithmetic from the caches.
class MergedCalls {
 public:
  explicit MergedCalls(std::function<void(const Multiply&)> execute)
      : execute_(std::move(execute)) {}

  void add(const Multiply& call);
  /// Executes all that is held back. It must come before anything else touches the memory.
  void finish() {
    if (strip_) finish_strip(true);
  }

 private:
  void finish_strip(bool last);

  std::function<void(const Multiply&)> execute_;
  /// The slab comes before the strip, and there is none without one.
  std::optional<Multiply> slab_;
  std::optional<Multiply> strip_;
};

}  // namespace tandem::tcu::detail
