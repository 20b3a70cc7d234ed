// The bytes of an input, from a file or from standard input, unpacked.
#pragma once

#include <tandem/experiments/text/memory_limit.hpp>

#include <functional>
#include <map>
#include <optional>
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
  /// What reading it may take.
  MemoryLimit limit{};
  /// If it is an array of NumPy, its problem takes infinite entries.
  bool may_be_infinite = false;
  /// Set if `bytes` are only its start. It gives the next piece, which lasts until the next call,
  /// and an empty one at the end. It throws InputError as `load` does.
  std::function<std::string_view()> more{};
  /// The bytes of all those pieces, if that is known.
  std::optional<std::size_t> bytes_to_come{};
  /// Gives that start once more, unless it is a pipe.
  std::function<Contents()> again{};

  /// In lower case, without the dot.
  [[nodiscard]] std::string extension() const;
};

/// Throws InputError if it cannot be read, is damaged, or is too large.
[[nodiscard]] Contents load(const std::string& path, const MemoryLimit& limit = {});

/// `load` in two steps: the first piece as it is stored, and then all of it, unpacked.
[[nodiscard]] Contents load_start(const std::string& path, const MemoryLimit& limit);
[[nodiscard]] Contents with_the_rest(Contents start);
/// All its bytes, as they are stored.
[[nodiscard]] Contents with_the_stored_rest(Contents start);
/// If such a start is in gzip, these unpack a few lines of it, and all its pieces as they come.
[[nodiscard]] std::string unpacked_start(const Contents& start);
[[nodiscard]] Contents gunzipping(Contents start);

/// Takes off gzip, bzip2, xz or zstd; and of a tar or zip archive gives the one file with data.
/// Anything else stays as it is, and so does SciPy's archive of a sparse matrix. `load` has done
/// this already.
[[nodiscard]] Contents unpack(Contents contents, const MemoryLimit& limit = {});

/// The files of a zip archive, by their names.
[[nodiscard]] std::map<std::string, std::string> members_of(const Contents& archive);

/// Throws TooLarge unless a file of so many bytes, and what is read from it, fit the limit.
void require_room_to_read(const std::string& path, std::size_t bytes, const MemoryLimit& limit);

}  // namespace tandem::experiments
