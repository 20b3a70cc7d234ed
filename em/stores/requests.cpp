// Of STXXL this uses one file, one queue of requests with its thread, and the statistics. Its block
// manager would want a configuration, print on standard output and leave logs. Its shared queues
// would not survive the fork of a sweep.
#include <tandem/em/stores/requests.hpp>

#include <stxxl/bits/common/exceptions.h>
#include <stxxl/bits/io/iostats.h>
#include <stxxl/bits/io/request_queue_impl_1q.h>
#include <stxxl/bits/io/serving_request.h>
#include <stxxl/bits/io/syscall_file.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <mutex>
#include <optional>

namespace tandem::em::detail {
namespace {

/// STXXL has one set of counters for the whole process, so requests take turns.
std::mutex counters_in_use;

constexpr std::size_t most_pending = 64;

Volume stxxl_counters() {
  const stxxl::stats& stats = *stxxl::stats::get_instance();
  return {stats.get_read_volume(), stats.get_written_volume()};
}

/// The offset and the length of the pages that a stretch touches.
std::pair<Index, Index> pages_of(const Stretch& stretch) {
  const Index first = stretch.offset / page_bytes * page_bytes;
  return {first, in_whole_pages(stretch.offset + stretch.bytes) - first};
}

Index size_of(const HostPages& buffer) { return static_cast<Index>(buffer.get_deleter().bytes); }

}  // namespace

/// It notes what STXXL's counters gain, and the first error, on whichever thread serves a request.
class Requests::File final : public stxxl::syscall_file {
 public:
  File(const NamelessFile& own, bool direct)
      : syscall_file(own.path(), RDWR | NO_LOCK | (direct ? DIRECT | REQUIRE_DIRECT : 0)),
        own_(own) {}

  void serve(void* buffer, offset_type offset, size_type bytes,
             stxxl::request::request_type type) override {
    const std::scoped_lock lock(counters_in_use);
    const Volume before = stxxl_counters();
    try {
      syscall_file::serve(buffer, offset, bytes, type);
    } catch (const stxxl::io_error&) {
      failed_action_ = type == stxxl::request::READ ? "read" : "write";
      error_ = errno != 0 ? errno : EIO;
    }
    const Volume after = stxxl_counters();
    traffic.bytes.read += after.read - before.read;
    traffic.bytes.written += after.written - before.written;
    ++traffic.requests;
  }

  /// STXXL has one pointer type for both directions.
  void serve_now(const std::byte* data, Index offset, Index bytes, bool writes) {
    serve(const_cast<std::byte*>(data), static_cast<offset_type>(offset),
          static_cast<size_type>(bytes), writes ? stxxl::request::WRITE : stxxl::request::READ);
    require_no_error();
  }

  stxxl::request_ptr serve_later(std::byte* data, Index offset, Index bytes, bool writes) {
    if (!queue_) queue_.emplace();
    stxxl::request_ptr request(new stxxl::serving_request(
        {}, this, data, static_cast<offset_type>(offset), static_cast<size_type>(bytes),
        writes ? stxxl::request::WRITE : stxxl::request::READ));
    queue_->add_request(request);
    return request;
  }

  void require_no_error() const {
    if (error_ != 0) own_.fail(failed_action_, error_);
  }

  DiskTraffic traffic;

 private:
  const NamelessFile& own_;
  std::atomic<const char*> failed_action_ = "";
  std::atomic<int> error_ = 0;
  std::optional<stxxl::request_queue_impl_1q> queue_;
};

struct Requests::Pending {
  Index offset;
  Index bytes;
  bool writes;
  /// How many reads there had been.
  Count started_at;
  HostPages buffer;
  stxxl::request_ptr request{};
};

Requests::Requests(const NamelessFile& file, bool direct, Index buffer_bytes)
    : direct_(direct), buffer_bytes_(buffer_bytes) {
  try {
    file_ = std::make_unique<File>(file, direct);
  } catch (const stxxl::io_error&) {
    file.fail("open", errno);
  }
}

Requests::~Requests() {
  for (Pending& each : pending_) each.request->wait(false);
}

void Requests::read(const Stretch& stretch, std::byte* words) {
  ++reads_;
  const auto pages = pages_of(stretch);
  const auto ahead = std::ranges::find_if(pending_, [&](const Pending& x) {
    return !x.writes && std::pair(x.offset, x.bytes) == pages;
  });
  if (ahead != pending_.end()) {
    end(ahead);
    ++read_ahead_;
    surplus_.read -= stretch.used;
    return stretch.copy_out(free_.front().get(), pages.first, words);
  }
  const auto [offset, bytes] = direct_ ? pages : std::pair(stretch.offset, stretch.bytes);
  clear_way(offset, bytes, false);
  surplus_.read += bytes - stretch.used;
  if (!direct_ && stretch.is_straight()) {
    return file_->serve_now(words + stretch.parts[0].places.row.first * stretch.word_bytes, offset,
                            bytes, false);
  }
  free_.push_front(take_buffer(bytes, true));
  file_->serve_now(free_.front().get(), offset, bytes, false);
  stretch.copy_out(free_.front().get(), offset, words);
}

void Requests::read_ahead(const Stretch& stretch) {
  if (stretch.bytes < least_queued()) return;
  const auto [offset, bytes] = pages_of(stretch);
  for (auto x = pending_.begin(); x != pending_.end();) {
    const bool was_wrong = !x->writes && reads_ - x->started_at > Count{most_pending};
    if (!was_wrong && x->offset < offset + bytes && offset < x->offset + x->bytes) return;
    x = was_wrong ? end(x) : std::next(x);
  }
  HostPages buffer = take_buffer(bytes, false);
  if (!buffer) return;
  surplus_.read += bytes;
  start(offset, bytes, false, std::move(buffer));
}

void Requests::write(const Stretch& stretch, const std::byte* words) {
  const auto pages = pages_of(stretch);
  const bool fills_pages = stretch.used + stretch.padding == pages.second;
  const bool is_queued = direct_ || (fills_pages && stretch.bytes >= least_queued());
  const auto [offset, bytes] = is_queued ? pages : std::pair(stretch.offset, stretch.bytes);
  clear_way(offset, bytes, true);
  surplus_.written += bytes - stretch.used;
  if (!is_queued && stretch.is_straight()) {
    return file_->serve_now(words + stretch.parts[0].places.row.first * stretch.word_bytes, offset,
                            bytes, true);
  }
  HostPages buffer = take_buffer(bytes, true);
  if (is_queued && !fills_pages) {
    surplus_.read += bytes;
    file_->serve_now(buffer.get(), offset, bytes, false);
  }
  stretch.copy_in(buffer.get(), offset, words);
  if (is_queued) {
    ++written_behind_;
    return start(offset, bytes, true, std::move(buffer));
  }
  file_->serve_now(buffer.get(), offset, bytes, true);
  free_.push_front(std::move(buffer));
}

void Requests::drain() {
  while (!pending_.empty()) end(pending_.begin());
}

DiskTraffic Requests::traffic() const {
  return {file_->traffic.bytes, file_->traffic.requests, read_ahead_, written_behind_, direct_};
}

HostPages Requests::take_buffer(Index bytes, bool needed) {
  bytes = in_whole_pages(bytes);
  // The buffer of a write that has ended is quicker to use than fresh pages.
  while (!pending_.empty() && pending_.front().writes && pending_.front().request->poll())
    end(pending_.begin());
  for (;;) {
    Index taken = bytes;
    for (auto buffer = free_.begin(); buffer != free_.end(); ++buffer) {
      taken += size_of(*buffer);
      if (pending_.size() == most_pending || size_of(*buffer) < bytes ||
          size_of(*buffer) > 2 * bytes)
        continue;
      HostPages found = std::move(*buffer);
      free_.erase(buffer);
      return found;
    }
    for (const Pending& each : pending_) taken += size_of(each.buffer);
    const bool fits = taken <= buffer_bytes_ && pending_.size() + free_.size() < most_pending;
    if (fits || (pending_.empty() && free_.empty()))
      return host_pages(static_cast<std::size_t>(bytes));
    if (!free_.empty()) {
      free_.pop_back();
      continue;
    }
    const auto oldest_write = std::ranges::find_if(pending_, &Pending::writes);
    if (oldest_write == pending_.end() && !needed) return nullptr;
    end(oldest_write != pending_.end() ? oldest_write : pending_.begin());
  }
}

void Requests::start(Index offset, Index bytes, bool writes, HostPages buffer) {
  // Splicing cannot throw, so a request that is under way is always listed.
  std::list<Pending> one;
  one.push_back({offset, bytes, writes, reads_, std::move(buffer)});
  one.front().request = file_->serve_later(one.front().buffer.get(), offset, bytes, writes);
  pending_.splice(pending_.end(), one);
}

auto Requests::end(Position request) -> Position {
  request->request->wait(false);
  free_.push_front(std::move(request->buffer));
  const auto next = pending_.erase(request);
  file_->require_no_error();
  return next;
}

void Requests::clear_way(Index offset, Index bytes, bool of_reads_too) {
  for (auto x = pending_.begin(); x != pending_.end();) {
    const bool meets = x->offset < offset + bytes && offset < x->offset + x->bytes;
    x = meets && (x->writes || of_reads_too) ? end(x) : std::next(x);
  }
}

}  // namespace tandem::em::detail
