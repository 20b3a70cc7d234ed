// The whole `tandem` command line as a library, for any catalogue.
#pragma once

#include <tandem/experiments/catalogue/catalogue.hpp>
#include <tandem/experiments/run/failure.hpp>

#include <ostream>
#include <string>
#include <vector>

namespace tandem::experiments {

struct Console {
  /// Results.
  std::ostream& out;
  /// Everything else.
  std::ostream& err;
  /// Whether `err` can show a progress bar.
  bool err_is_terminal = false;
};

/// Obeys `arguments`, which come without the program's name, and gives the exit status. Every
/// error is reported as one line on `console.err`.
[[nodiscard]] int command_line(const Catalogue& catalogue,
                               const std::vector<std::string>& arguments, const Console& console);

/// The same on the standard streams: all that a program's `main` needs to call.
[[nodiscard]] int command_line(const Catalogue& catalogue, int argc, const char* const* argv);

}  // namespace tandem::experiments
