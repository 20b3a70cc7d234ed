// Measured times of matrix products.
#pragma once

#include <tandem/experiments/formats/files/source.hpp>

#include <vector>

namespace tandem::experiments::detail {

struct Timing {
  double rows = 0;
  double inner = 0;
  double cols = 0;
  double seconds = 0;
  /// How many such products one launch did in that time.
  double products = 1;
};

/// From a table whose header names the three sides and the time, with its unit. Adds to `notes` how
/// it was read. Throws InputError.
[[nodiscard]] std::vector<Timing> read_timings(Source& source, std::vector<std::string>& notes);

/// Of this computer's BLAS, on one thread and in doubles. It takes a few seconds.
[[nodiscard]] std::vector<Timing> time_the_host();

}  // namespace tandem::experiments::detail
