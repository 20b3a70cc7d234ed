// A store's transfers as requests to STXXL, with the buffers that let them run beside the program.
#pragma once

#include <tandem/em/stores/file_layout.hpp>
#include <tandem/em/stores/host_pages.hpp>
#include <tandem/em/stores/nameless_file.hpp>

#include <list>
#include <memory>

namespace tandem::em::detail {

/// Each stretch is one request. A buffer serves one transfer and is then forgotten, so nothing is
/// cached: every transfer reaches the file.
class Requests {
 public:
  /// `file` must outlive it.
  Requests(const NamelessFile& file, bool direct, Index buffer_bytes);
  Requests(const Requests&) = delete;
  Requests& operator=(const Requests&) = delete;
  ~Requests();

  /// The least transfer for which a request in the background is worth its cost.
  [[nodiscard]] Index least_queued() const { return direct_ ? 1 : Index{256} << 10; }

  void read(const Stretch& stretch, std::byte* words);
  /// Starts a read that will probably come, if there is a buffer for it.
  void read_ahead(const Stretch& stretch);
  /// It may return before the file has the words. A failure is then thrown by a later call.
  void write(const Stretch& stretch, const std::byte* words);

  /// Ends all requests. Call it before the file is used in any other way.
  void drain();
  void free_buffers() { free_.clear(); }
  /// After `drain`.
  [[nodiscard]] DiskTraffic traffic() const;
  /// What the store itself has asked for beyond the words of its transfers.
  [[nodiscard]] Volume surplus() const { return surplus_; }

 private:
  class File;
  struct Pending;
  using Position = std::list<Pending>::iterator;

  /// Null if the buffers are all in use, and it is not `needed`.
  [[nodiscard]] HostPages take_buffer(Index bytes, bool needed);
  void start(Index offset, Index bytes, bool writes, HostPages buffer);
  /// Waits for it, and keeps its buffer for the next, at the front of `free_`.
  Position end(Position request);
  /// Ends those that overlap these bytes: the writes, or all.
  void clear_way(Index offset, Index bytes, bool of_reads_too);

  bool direct_;
  Index buffer_bytes_;
  std::unique_ptr<File> file_;
  std::list<Pending> pending_;
  std::list<HostPages> free_;
  Volume surplus_;
  Count reads_ = 0;
  Count read_ahead_ = 0;
  Count written_behind_ = 0;
};

}  // namespace tandem::em::detail
