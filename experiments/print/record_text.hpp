#pragma once

#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/run/curve.hpp>

#include <string>

namespace tandem::experiments {

/// The machines' costs, phase by phase, above the paper's bound and the lower bounds.
[[nodiscard]] Table table_of(const Record& record);

/// The run at a glance: what ran, its answer, each machine's cost and lower bound, and the verdict.
[[nodiscard]] std::string to_text(const Record& record);
/// The run in full, with a row and a sentence for every bound and every check.
[[nodiscard]] std::string explained(const Record& record);

/// The misses and the lower bound at each M.
[[nodiscard]] Table table_of(const Curve& curve);
[[nodiscard]] std::string to_text(const Curve& curve);

/// The table with what ran at the start of each row, for a format that has no caption.
[[nodiscard]] Table with_context(const Record& record);
[[nodiscard]] Table with_context(const Curve& curve);

}  // namespace tandem::experiments
