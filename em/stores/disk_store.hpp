#pragma once

#include <tandem/em/stores/store.hpp>

#include <filesystem>
#include <memory>
#include <system_error>

namespace tandem::em {

/// The file could not be made, written or read. `code()` says why.
class DiskError : public std::system_error {
 public:
  using std::system_error::system_error;
};

struct DiskOptions {
  /// Open the file past the operating system's page cache, if its file system can do that.
  bool direct = false;
  /// The most that the store keeps for requests. No request is larger than a quarter of it.
  Index buffer_bytes = Index{64} << 20;
};

/// What STXXL has served for the machine's transfers.
struct DiskTraffic {
  /// By STXXL's own counters.
  Volume bytes;
  Count requests = 0;
  /// The reads that were started before they were wanted, and the writes that nobody waited for.
  Count read_ahead = 0;
  Count written_behind = 0;
  /// Whether the file is open past the page cache.
  bool direct = false;
};

/// An external memory in a file, driven by STXXL. A matrix is kept tile by tile, and words that lie
/// side by side there share a request. Large requests are read ahead and written behind, on a
/// thread of the store's own. The store caches nothing, but the operating system may.
///
/// The file has no name, so nothing is left behind even after a kill.
class DiskStore final : public Store {
 public:
  explicit DiskStore(const std::filesystem::path& folder, const DiskOptions& options = {});
  ~DiskStore() override;

  /// These take the array's room on the disk at once, so a full disk shows here.
  [[nodiscard]] std::unique_ptr<Extent> allocate(Index words, std::size_t word_bytes) override;
  [[nodiscard]] std::unique_ptr<Extent> allocate_matrix(Index rows, Index cols,
                                                        std::size_t word_bytes,
                                                        Index side) override;
  void settle() override;

  /// Allocating, placing and inspecting are outside the model, and left out.
  [[nodiscard]] DiskTraffic traffic() const;
  /// Its bytes, less those that no transfer asked for, as when they fill a page, and with every
  /// copy of a word that a transfer repeats. So they are the machine's `volume`, counted a second
  /// time.
  [[nodiscard]] Volume counted() const;

 private:
  class File;
  class FileExtent;

  std::unique_ptr<File> file_;
};

}  // namespace tandem::em
