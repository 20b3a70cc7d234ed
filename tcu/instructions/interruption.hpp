// How a program that hosts long runs, as an interpreter does, gets the chance to stop one.
#pragma once

#include <atomic>

namespace tandem::tcu::detail {

/// Any thread may set it. The next checkpoint clears it, and calls its own thread's `on_pause`.
extern std::atomic<bool> pause_is_wanted;

using PauseHandler = void (*)();
/// For the calling thread. The handler may throw anything. This gives the one before.
PauseHandler set_on_pause(PauseHandler handler);

void take_pause();

/// Every instruction passes one, and so should any long loop outside the machines.
inline void checkpoint() {
  if (pause_is_wanted.load(std::memory_order_relaxed)) take_pause();
}

}  // namespace tandem::tcu::detail
