// The bytes of an input, from a file or from standard input, unpacked.
#pragma once

#include <tandem/experiments/memory_limit.hpp>

#include <string>
#include <string_view>

namespace tandem::experiments {

/// The path that stands for standard input.
inline constexpr std::string_view standard_input = "-";

struct Contents {
  /// What messages call it.
  std::string path;
  std::string bytes;
  /// The file's name, or the name that it had before it was packed.
  std::string name = path;
  /// How it was packed, such as "gzip".
  std::string packing{};

  /// In lower case, without the dot.
  [[nodiscard]] std::string extension() const;
};

/// Throws InputError if it cannot be read, is damaged, or is too large.
[[nodiscard]] Contents load(const std::string& path, const MemoryLimit& limit = {});

/// Takes off gzip, bzip2, xz or zstd; and of a tar or zip archive gives the one file with data.
/// Anything else stays as it is. `load` has done this already.
[[nodiscard]] Contents unpack(Contents contents, const MemoryLimit& limit = {});

/// Throws TooLarge unless a file of so many bytes, and what is read from it, fit the limit.
void require_room_to_read(const std::string& path, std::size_t bytes, const MemoryLimit& limit);

}  // namespace tandem::experiments
