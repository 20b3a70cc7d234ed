#include <tandem/experiments/program/progress_bar.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace tandem::experiments {
namespace {

constexpr std::chrono::milliseconds quiet_start{500};
constexpr std::chrono::milliseconds between_draws{100};
constexpr std::string_view erase_line = "\r\x1b[K";

}  // namespace

std::string in_time(double seconds) {
  if (seconds < 120) return fmt::format("{:.0f} s", std::max(seconds, 0.0));
  if (seconds < 7200) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

ProgressBar::ProgressBar(std::ostream& terminal, Clock::time_point now)
    : terminal_(terminal), task_start_(now), next_draw_(now + quiet_start) {}

void ProgressBar::erase() {
  if (std::exchange(drawn_, false)) terminal_ << erase_line << std::flush;
}

void ProgressBar::update(std::string_view task, std::optional<double> done, Clock::time_point now,
                         std::string_view count) {
  if (task != task_) {
    task_ = task;
    task_start_ = now;
  }
  if (now < next_draw_) return;
  next_draw_ = now + between_draws;
  drawn_ = true;

  const double spent = std::chrono::duration<double>(now - task_start_).count();
  std::string status = fmt::format("{:.0f} s", spent);
  if (done) {
    constexpr std::size_t width = 30;
    const double part = std::clamp(*done, 0.0, 1.0);
    status =
        fmt::format("[{:.<{}}] {:3}%", std::string(static_cast<std::size_t>(part * width), '#'),
                    width, static_cast<int>(100 * part));
    if (!count.empty()) status += fmt::format("  {}", count);
    if (part > 0 && spent >= 1) status += fmt::format("  {} left", in_time(spent / part - spent));
  }
  terminal_ << fmt::format("{}{:12}{}", erase_line, task, status) << std::flush;
}

}  // namespace tandem::experiments
