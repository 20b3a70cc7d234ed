#pragma once

#include <ostream>
#include <string_view>

namespace tandem::experiments {

struct Console {
  /// Results.
  std::ostream& out;
  /// Everything else.
  std::ostream& err;
  /// Whether `err` can show a progress bar.
  bool err_is_terminal = false;

  /// One line on `err`, after the program's name.
  void say(std::string_view line) const;
  /// On `out`. Throws SystemError if that fails.
  void print(std::string_view text) const;
};

}  // namespace tandem::experiments
