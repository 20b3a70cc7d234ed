#pragma once

#include <ostream>
#include <string>
#include <string_view>

namespace tandem::experiments {

struct Console {
  /// Results.
  std::ostream& out;
  /// Everything else.
  std::ostream& err;
  /// Whether `err` can show a progress bar.
  bool err_is_terminal = false;
  /// What a user types to start this program. It replaces `tandem` in the commands that a message
  /// or the help suggests, since `tandem` itself lacks what this program has added.
  std::string program = "tandem";

  [[nodiscard]] std::string with_own_commands(std::string_view text) const;
  /// One line on `err`, after "tandem: ".
  void say(std::string_view line) const;
  /// On `out`. Throws SystemError if that fails.
  void print(std::string_view text) const;
};

}  // namespace tandem::experiments
