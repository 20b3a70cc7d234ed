// Which words of its input a run reads, and which words of its output it writes.
#pragma once

#include <tandem/experiments/run/passes/runner.hpp>

namespace tandem::experiments::detail {

/// The words that every schedule of the job's instructions has to move: those of the input that it
/// reads, and those of the output that it writes. It is at most the instance's input and output
/// together, and that whole sum for a run that reads no input and has no verified answer.
///
/// It takes one more pass. It is empty if that needs data that the request does not have, or too
/// much memory, or, for a request that only counts and unless `patient`, more than a moment.
[[nodiscard]] std::optional<tcu::Count> footprint_of(Runner& runner, bool patient);

}  // namespace tandem::experiments::detail
