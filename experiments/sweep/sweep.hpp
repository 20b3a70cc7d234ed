#pragma once

#include <tandem/experiments/sweep/points.hpp>
#include <tandem/experiments/sweep/results.hpp>
#include <tandem/experiments/sweep/shard.hpp>

namespace tandem::experiments::detail {

struct SweepSettings {
  std::string folder;
  std::int64_t jobs = 1;
  Shard shard{};
  /// For all points that run at one time.
  MemoryLimit budget{};
};

/// Of this shard's points.
struct SweepState {
  std::int64_t points = 0;
  /// Those that had a row already, and those that have got one since.
  std::int64_t kept = 0;
  std::int64_t run = 0;
  /// Of both, and the highest exit status among them.
  std::int64_t failed = 0;
  int status = exit_status::done;
  /// How much of the missing work is done, from 0 to 1.
  double done = 0;
  /// SIGINT or SIGTERM, if one stopped the sweep.
  int signal = 0;
};

/// Runs the points that have no row in the folder yet, or whose run did not end, and appends their
/// rows. Throws SystemError if a row cannot be written.
[[nodiscard]] SweepState sweep(const Catalogue& catalogue, const std::vector<Point>& points,
                               const SweepSettings& settings, const Note& note,
                               const std::function<void(const SweepState&)>& on_progress);

}  // namespace tandem::experiments::detail
