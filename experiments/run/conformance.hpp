// A test for whatever is added to a catalogue. `tandem check` runs it, and any test framework can.
#pragma once

#include <tandem/experiments/catalogue/catalogue.hpp>

#include <string>
#include <vector>

namespace tandem::experiments {

struct Conformance {
  tcu::Count runs = 0;
  /// Those that ended in an InputError, as for a unit that is too small. They are not among `runs`.
  tcu::Count refused = 0;
  /// The first few, each with the command that shows it. It conforms if there is none.
  std::vector<std::string> failures;
};

/// Runs `name` on small generated instances, on units that do and do not divide them, and on all
/// machines under the policies `theorem` and `lru`. Each answer must be right and each bound must
/// hold, and what is said to be oblivious must count the same without data. The words that a solver
/// places must not change with the input.
///
/// A problem reduction is run with each solver of its instances. A model reduction must pass
/// tcu::find_faults, and is run under every algorithm that it fits. Throws InputError for an
/// unknown name.
[[nodiscard]] Conformance check_conformance(const Catalogue& catalogue, const std::string& name);

}  // namespace tandem::experiments
