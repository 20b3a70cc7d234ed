#pragma once

#include <cerrno>
#include <stdexcept>
#include <string>

namespace tandem::experiments {

/// Bad usage, bad input or a refused size. The message gives the cause, then the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The input needs a flag that the request lacks. A run adds it and starts again, if it can.
class NeedsFlag : public InputError {
 public:
  NeedsFlag(const std::string& cause, const std::string& flag)
      : InputError(cause + "; add --" + flag), cause_(cause), flag_(flag) {}

  [[nodiscard]] std::string cause() const { return cause_.what(); }
  [[nodiscard]] std::string flag() const { return flag_.what(); }

 private:
  /// Copying these cannot throw.
  std::runtime_error cause_;
  std::runtime_error flag_;
};

/// The system failed, as when a disk is full.
class SystemError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

namespace detail {

/// Whether a file that cannot be made, with this errno, is the system's fault and not the user's.
inline bool is_system_failure(int error) {
  return error == ENOSPC || error == EDQUOT || error == EIO;
}

}  // namespace detail
}  // namespace tandem::experiments
