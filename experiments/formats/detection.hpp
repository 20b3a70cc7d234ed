#pragma once

#include <tandem/experiments/formats/text_file.hpp>

namespace tandem::experiments {

/// Whether these are to be read as NumPy's format, which is the one that is not text.
[[nodiscard]] bool is_npy(const Contents& contents, const Reading& reading);

/// What the user says; or else what the first lines give away; or else what the name says. With
/// none of those, it is empty. Throws InputError for a well-known format that is not read.
[[nodiscard]] std::optional<FileFormat> format_of(TextFile& file);

}  // namespace tandem::experiments
