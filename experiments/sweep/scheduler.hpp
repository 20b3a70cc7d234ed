#pragma once

#include <tandem/experiments/sweep/points.hpp>
#include <tandem/experiments/sweep/workers.hpp>

#include <deque>

namespace tandem::experiments::detail {

/// Runs points side by side, within a budget of memory.
///
/// A point starts with an equal share of the budget. If it finds that it needs more, or the running
/// points are seen to hold more than the budget, it starts again when a larger share is free.
class Scheduler {
 public:
  struct Finished {
    const Point& point;
    /// Its line of JSON.
    std::string row;
    std::vector<std::string> notes;
  };

  /// The catalogue and the points must outlive it.
  Scheduler(const Catalogue& catalogue, std::vector<const Point*> points, std::int64_t jobs,
            MemoryLimit budget);

  [[nodiscard]] bool done() const { return waiting_.empty() && running_.empty(); }
  /// Starts what fits, waits a moment, and gives what has finished.
  [[nodiscard]] std::vector<Finished> step();

 private:
  void start_what_fits();
  void keep_within_budget();
  void try_again(std::size_t task, double share);

  const Catalogue& catalogue_;
  std::vector<const Point*> points_;
  std::size_t jobs_;
  MemoryLimit budget_;
  /// The bytes that each point may take.
  std::vector<double> shares_;
  std::deque<std::size_t> waiting_;
  std::vector<std::size_t> running_;
  Workers workers_;
};

}  // namespace tandem::experiments::detail
