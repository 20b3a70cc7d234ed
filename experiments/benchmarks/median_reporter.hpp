#pragma once

#include <benchmark/benchmark.h>

#include <map>
#include <optional>
#include <string>

namespace tandem::benchmarks {

/// Prints as usual, and keeps each benchmark's time, or the median of its repetitions.
class MedianReporter final : public benchmark::ConsoleReporter {
 public:
  MedianReporter() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    ConsoleReporter::ReportRuns(runs);
    for (const Run& run : runs) {
      failed_ = failed_ || run.error_occurred;
      if (run.error_occurred ||
          (run.run_type != Run::RT_Iteration && run.aggregate_name != "median"))
        continue;
      seconds_[run.run_name.function_name] =
          run.GetAdjustedRealTime() / benchmark::GetTimeUnitMultiplier(run.time_unit);
    }
  }

  /// Empty if it did not run.
  [[nodiscard]] std::optional<double> seconds(const std::string& name) const {
    return seconds_.contains(name) ? std::optional(seconds_.at(name)) : std::nullopt;
  }
  [[nodiscard]] bool failed() const { return failed_; }

 private:
  std::map<std::string, double> seconds_;
  bool failed_ = false;
};

}  // namespace tandem::benchmarks
