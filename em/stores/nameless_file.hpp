#pragma once

#include <tandem/em/stores/disk_store.hpp>

#include <filesystem>
#include <span>
#include <string>

namespace tandem::em::detail {

/// A file in a folder that has no name, so that not even a kill leaves it behind. It goes through
/// the page cache. Every failure throws DiskError.
class NamelessFile {
 public:
  explicit NamelessFile(std::filesystem::path folder);
  NamelessFile(const NamelessFile&) = delete;
  NamelessFile& operator=(const NamelessFile&) = delete;
  ~NamelessFile();

  /// Makes it at least so long, with zeros. If the disk has no room for that, it fails at once, and
  /// does not first fill a disk that others use too.
  void extend(Index size);
  void read(Index offset, std::span<std::byte> bytes) const;
  void write(Index offset, std::span<const std::byte> bytes) const;
  /// Writes out what the page cache has of it, and leaves nothing there.
  void leave_cache() const;
  /// Whether reading this byte would have to wait for the device.
  [[nodiscard]] bool would_wait_for(Index offset) const;

  /// By which it can be opened again.
  [[nodiscard]] std::string path() const;
  /// Whether it lies on a device, and can be opened past the page cache.
  [[nodiscard]] bool can_be_direct() const;
  [[noreturn]] void fail(const char* action, int error) const;

 private:
  std::filesystem::path folder_;
  int descriptor_;
  Index size_ = 0;
};

}  // namespace tandem::em::detail
