#pragma once

#include <tandem/em/counters/access_loop.hpp>
#include <tandem/em/machine.hpp>

#include <memory>
#include <vector>

namespace tandem::em::detail {

/// Counts what a PagedMemory with B = 1 would, and moves no words. That makes it many times as
/// fast. The memory must hold the words of any one call.
class PagingCounter {
 public:
  struct Result {
    /// The cost so far at each mark, and then that of the whole, with its last writes.
    std::vector<Cost> costs;
    Index peak_words = 0;
  };

  virtual ~PagingCounter() = default;

  /// Addresses below this may be used from now on.
  virtual void extend(Index addresses) = 0;
  virtual void take(const AccessLoop& loop) = 0;
  virtual void mark() = 0;
  /// That may take long, so it calls `now_and_then`, which may throw.
  [[nodiscard]] virtual Result finish(void (*now_and_then)()) = 0;
};

[[nodiscard]] std::unique_ptr<PagingCounter> lru_counter(Index memory);
[[nodiscard]] std::unique_ptr<PagingCounter> belady_counter(Index memory);
/// About how much of the host's memory that takes, beside its loops.
[[nodiscard]] double belady_bytes(double accesses, double addresses);

}  // namespace tandem::em::detail
