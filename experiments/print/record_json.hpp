#pragma once

#include <tandem/experiments/run/curve.hpp>
#include <tandem/experiments/run/failure.hpp>

#include <string>

namespace tandem::experiments {

/// Keys are only ever added within a schema. docs/reference/record.md lists them.
inline constexpr int json_schema = 1;

/// One JSON object on one line, so that runs appended to a file make JSON Lines.
[[nodiscard]] std::string to_json(const Record& record);
[[nodiscard]] std::string to_json(const Curve& curve);

namespace detail {

/// In place of the record of a run that did not end.
[[nodiscard]] std::string failure_json(const Request& request, const Digests& digests,
                                       const Failure& failure);

}  // namespace detail
}  // namespace tandem::experiments
