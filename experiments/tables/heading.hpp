#pragma once

#include <tandem/experiments/run/record.hpp>

#include <string>

namespace tandem::experiments::detail {

/// "dft via complex-to-real"
[[nodiscard]] std::string route_of(const Request& request);

/// The lines that open a report: what ran on what, its result, and the machines' parameters.
/// `memory` describes the I/O machine, if there was one.
[[nodiscard]] std::string heading(const Record& record, const std::string& memory);

/// The same as one sentence, for a table that stands alone.
[[nodiscard]] std::string caption(const Record& record, const std::string& memory);

}  // namespace tandem::experiments::detail
