#pragma once

#include <tandem/experiments/formats/files/source.hpp>

#include <gmpxx.h>

#include <string>
#include <vector>

namespace tandem::experiments::detail {

/// The one integer in a file: decimal, or hexadecimal after 0x, with an optional sign. Adds to
/// `notes` how it was read.
[[nodiscard]] mpz_class read_integer_file(Source& source, std::vector<std::string>& notes);

}  // namespace tandem::experiments::detail
