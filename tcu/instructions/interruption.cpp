#include <tandem/tcu/instructions/interruption.hpp>

#include <exception>
#include <utility>

namespace tandem::tcu::detail {
namespace {
thread_local PauseHandler on_pause = nullptr;
}

std::atomic<bool> pause_is_wanted = false;

PauseHandler set_on_pause(PauseHandler handler) { return std::exchange(on_pause, handler); }

void take_pause() {
  // A second exception would end the process.
  if (on_pause == nullptr || std::uncaught_exceptions() > 0) return;
  pause_is_wanted = false;
  on_pause();
}

}  // namespace tandem::tcu::detail
