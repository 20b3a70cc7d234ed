#pragma once

#include <tandem/tcu/adapter.hpp>

namespace tandem::reductions {

/// Large unit → small unit. B is cut into the small unit's tiles, and each is one call with all the
/// rows of A. So if the side is k times as long, a full call becomes k² calls and about k times the
/// time.
class LargeOnSmall final : public tcu::Adapter {
 public:
  /// An algorithm sees a unit of `m` words, a perfect square.
  LargeOnSmall(tcu::Machine& inner, tcu::Index m) : Adapter(inner, m) {}

 private:
  [[nodiscard]] bool is_uniform() const override { return true; }
  [[nodiscard]] bool keeps_cpu_steps() const override { return true; }

  void on_multiply(const tcu::Multiply& large) override {
    using tcu::all, tcu::Range;
    for (const Range cols : inner().tiles(large.b.cols(), tcu::alike)) {
      const auto call = [&](Range rows) {
        inner().issue(tcu::Multiply{large.a.slice(all, rows), large.b.slice(rows, cols),
                                    large.c.slice(all, cols), large.accumulate || rows.begin > 0,
                                    large.rows_per_call});
      };
      if (large.b.rows() == 0) call({});
      for (const Range rows : inner().tiles(large.b.rows(), tcu::steady())) call(rows);
    }
  }
};

}  // namespace tandem::reductions
