#pragma once

#include <tandem/experiments/run/run.hpp>

namespace tandem::experiments::detail {

/// The steps that a CPU with no unit and no external memory needs for the run of `native`, which
/// makes no call. One more pass counts them: the native gets all the memory that it could want, and
/// the steps that only copy a word or clear it are left out.
[[nodiscard]] tcu::Count plain_cpu_steps(const Catalogue& catalogue, const Record& native);

}  // namespace tandem::experiments::detail
