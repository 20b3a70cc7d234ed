// Tables with a row for each run.
#pragma once

#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/report/run_columns.hpp>

#include <array>

namespace tandem::experiments::detail {

/// Each variant's largest run, on the one unit that has most variants. Only the best kind of run
/// that there is takes part: verified before counted, then on all machines before some.
[[nodiscard]] Runs headline_rows(const Runs& rows);

[[nodiscard]] Table headline_table(const Runs& headline);
/// What the size of a generated instance stands for.
[[nodiscard]] Table size_table(const Runs& rows);
/// Where the TCU time goes, phase by phase.
[[nodiscard]] Table breakdown_table(const Runs& headline);
[[nodiscard]] Table run_table(const std::vector<RunColumn>& columns);
/// The same with only the costs and the bound on I/Os, for a printed page.
[[nodiscard]] Table short_run_table(const std::vector<RunColumn>& columns);
/// The points that ran under several policies, with a column for each.
[[nodiscard]] Table policy_table(const Runs& rows);
[[nodiscard]] Table failure_table(const std::vector<StoredRecord>& rows);

/// The percentages of the whole run's TCU time that `cost` spends on streaming rows through the
/// unit, on latency, and on the CPU.
[[nodiscard]] std::array<double, 3> shares_of(const tcu::Cost& cost, const StoredRecord& whole);

}  // namespace tandem::experiments::detail
