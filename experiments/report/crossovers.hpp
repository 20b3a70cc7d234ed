// From what size one algorithm beats another on the same instances.
#pragma once

#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/report/lines.hpp>

namespace tandem::experiments::detail {

/// Two variants that ran on the same instances, along the size and with all else equal.
struct Contest {
  /// Of the variant whose cost grows more slowly, and so may win in the end.
  const RowLine* challenger = nullptr;
  const RowLine* baseline = nullptr;
  /// The challenger's row and the baseline's, by rising size. There are at least two pairs.
  std::vector<std::pair<const StoredRecord*, const StoredRecord*>> pairs;
};

[[nodiscard]] std::vector<Contest> contests_of(const std::vector<RowLine>& lines);
[[nodiscard]] Table crossover_table(const std::vector<Contest>& contests);

}  // namespace tandem::experiments::detail
