#pragma once

#include <tandem/experiments/formats/files/contents.hpp>
#include <tandem/experiments/formats/reading.hpp>

namespace tandem::experiments {

/// As `load`, but of a .npy file or a Matrix Market array, plain or in gzip, it gives only the
/// start. Their readers take the rest piece by piece. `reading` then gets their format.
[[nodiscard]] Contents load_matrix(const std::string& path, const MemoryLimit& limit,
                                   Reading& reading);

}  // namespace tandem::experiments
