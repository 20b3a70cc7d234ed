// The whole `tandem` command line as a library, for any catalogue.
#pragma once

#include <tandem/experiments/catalogue/catalogue.hpp>
#include <tandem/experiments/program/console.hpp>
#include <tandem/experiments/run/failure.hpp>

#include <string>
#include <vector>

namespace tandem::experiments {

/// Obeys `arguments`, which come without the program's name, and gives the exit status. Every
/// error is reported as one line on `console.err`.
[[nodiscard]] int command_line(const Catalogue& catalogue,
                               const std::vector<std::string>& arguments, const Console& console);

/// The same on the standard streams.
[[nodiscard]] int command_line(const Catalogue& catalogue, int argc, const char* const* argv);

/// The same for the built-in catalogue and what `extend` adds to it: all that a program's `main`
/// needs to call. An error in adding is reported like any other.
[[nodiscard]] int command_line(int argc, const char* const* argv,
                               const std::function<void(Catalogue&)>& extend = {});

}  // namespace tandem::experiments
