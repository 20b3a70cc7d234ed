#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

namespace tandem::experiments::detail {

using Note = std::function<void(std::string_view line)>;

/// Throws the error for a failed write in the folder of `--out`, with its remedy.
[[noreturn]] void cannot_write(const std::filesystem::path& path, int error);

/// Makes that folder and those above it.
void make_folder(const std::filesystem::path& folder);

/// An open file, which is made if need be.
class Descriptor {
 public:
  Descriptor(const std::filesystem::path& path, int flags);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();
  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

/// The sole right among processes to write something in a folder. It works on NFS, ends with the
/// process, and is not inherited by its workers.
class FileLock {
 public:
  /// Waits for it, with a note. The lock is on a hidden file beside `guarded`, so that can be
  /// replaced.
  FileLock(const std::filesystem::path& guarded, const Note& note);

 private:
  Descriptor file_;
};

}  // namespace tandem::experiments::detail
