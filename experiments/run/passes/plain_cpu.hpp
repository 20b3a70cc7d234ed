#pragma once

#include <tandem/experiments/run/run.hpp>

namespace tandem::experiments::detail {

/// The steps that a CPU with no unit and no external memory needs for the run of `native`, which
/// makes no call. They are its steps but for those that only copy a word or clear it, at its own M
/// or with all the memory that it could want, whichever are fewer.
[[nodiscard]] tcu::Count plain_cpu_steps(const Catalogue& catalogue, const Record& native);

}  // namespace tandem::experiments::detail
