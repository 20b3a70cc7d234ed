#pragma once

#include <chrono>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>

namespace tandem::experiments {

/// "42 s", "17 min" or "3.5 h"
[[nodiscard]] std::string in_time(double seconds);

/// One line of a terminal, redrawn in place and erased at the end. A short run never shows it.
class ProgressBar {
 public:
  using Clock = std::chrono::steady_clock;

  explicit ProgressBar(std::ostream& terminal, Clock::time_point now = Clock::now());
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  /// Makes way for a line of text. The next update draws the bar again.
  void erase();

  /// `done` runs from 0 to 1 for each task. Without it, the time spent is shown. `count` says
  /// the same in words.
  void update(std::string_view task, std::optional<double> done,
              Clock::time_point now = Clock::now(), std::string_view count = "");

 private:
  std::ostream& terminal_;
  std::string task_;
  Clock::time_point task_start_;
  Clock::time_point next_draw_;
  bool drawn_ = false;
};

}  // namespace tandem::experiments
