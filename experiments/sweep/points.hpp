#pragma once

#include <tandem/experiments/run/record.hpp>

#include <optional>
#include <string>
#include <vector>

namespace tandem::experiments::detail {

/// One run of a sweep.
struct Point {
  /// With paths as the spec has them, so that its row does not depend on the working folder.
  Request written;
  /// With paths that lead to the files.
  Request request;
  Digests digests;
  /// Its `StoredRecord::key`.
  std::string key;
  /// Roughly how many steps it executes, if that is known.
  std::optional<double> work;
};

/// The distinct points of these specs, in order. Throws InputError, with the file and the line, for
/// any mistake that can be seen without reading an instance. The specs' seed 1 stands for
/// `first_seed`, their seed 2 for the next, and so on.
[[nodiscard]] std::vector<Point> points_of(const Catalogue& catalogue,
                                           const std::vector<std::string>& specs,
                                           std::int64_t first_seed = 1);

}  // namespace tandem::experiments::detail
