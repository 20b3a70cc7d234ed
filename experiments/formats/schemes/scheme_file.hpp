#pragma once

#include <tandem/algorithms/blocks/scheme.hpp>

#include <string>
#include <vector>

namespace tandem::experiments {

/// Reads a scheme in any of the layouts of docs/reference/inputs.md. Throws InputError if the file
/// is malformed or the scheme does not multiply matrices. Adds to `notes` how it was read. Each
/// call reads the bytes. If they are those of one of this thread's last four schemes, it does not
/// check and schedule them again.
[[nodiscard]] algorithms::Scheme read_scheme_file(const std::string& path,
                                                  std::vector<std::string>* notes = nullptr);

}  // namespace tandem::experiments
