#pragma once

#include <exception>
#include <string>

namespace tandem::experiments {

namespace exit_status {
inline constexpr int done = 0;
inline constexpr int check_failed = 1;
inline constexpr int bad_input = 2;
inline constexpr int system_failed = 3;
/// Plus the number of the signal that stopped a sweep.
inline constexpr int signalled = 128;
}  // namespace exit_status

/// Why a command or a point of a sweep did not end.
struct Failure {
  int status = exit_status::system_failed;
  /// The cause, then the remedy.
  std::string message;
};

/// Of an exception that derives from std::exception.
[[nodiscard]] Failure failure_of(const std::exception_ptr& exception);

}  // namespace tandem::experiments
