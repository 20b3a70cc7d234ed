// The accesses go into a log, which has a gap wherever a word has been accessed again. The words
// from `oldest_` on are in memory, so a miss evicts by moving that on.
#include <tandem/em/counters/paging_counter.hpp>

#include <algorithm>
#include <utility>

namespace tandem::em::detail {
namespace {

class LruPagingCounter final : public PagingCounter {
 public:
  explicit LruPagingCounter(Index memory) : memory_(memory) {}

  void extend(Index addresses) override {
    if (addresses > std::ssize(latest_)) latest_.resize(static_cast<std::size_t>(addresses), -1);
  }
  void mark() override { result_.costs.push_back(cost_); }

  void take(const AccessLoop& loop) override {
    const Index length = loop.length();
    if (length > std::ssize(events_)) events_.resize(static_cast<std::size_t>(length));
    if (now_ - start_ + length > std::ssize(log_)) close_gaps(length);
    loop.expand(events_.data());
    count({events_.data(), static_cast<std::size_t>(length)});
  }

  Result finish(void (* /*now_and_then*/)()) override {
    for (Count time = oldest_; time < now_; ++time)
      cost_.writes +=
          static_cast<Count>(log_[static_cast<std::size_t>(time - start_)] & event::write);
    mark();
    result_.peak_words = held_;
    return std::move(result_);
  }

 private:
  /// An entry is otherwise the word's address, and whether it is dirty.
  static constexpr Event gap = event::clean;

  // The state is in local variables, which no store to the tables can change.
  void count(std::span<const Event> events) {
    Event* const log = log_.data();
    Count* const latest = latest_.data();
    const Count start = start_;
    Index now = now_ - start;
    Index oldest = oldest_ - start;
    Index room = memory_ - held_;
    Cost cost = cost_;
    for (const Event next : events) {
      if ((next & event::clean) != 0) [[unlikely]] {
        if ((next & event::kind) == event::unpin) continue;
        if (const Index at = latest[next >> event::bits] - start; at >= oldest)
          log[at] &= ~event::write;
        continue;
      }
      const Index before = std::exchange(latest[next >> event::bits], start + now) - start;
      Event entry = next;
      if (before >= oldest) {
        entry |= std::exchange(log[before], gap) & event::write;
      } else {
        ++cost.misses;
        cost.reads += static_cast<Count>(~next & event::write);
        if (room > 0) {
          --room;
        } else {
          while (log[oldest] == gap) ++oldest;
          cost.writes += static_cast<Count>(log[oldest++] & event::write);
        }
      }
      log[now++] = entry;
    }
    now_ = start + now;
    oldest_ = start + oldest;
    held_ = memory_ - room;
    cost_ = cost;
  }

  // The words in memory get new times after all the old ones, so every other stays evicted.
  void close_gaps(Index room) {
    const auto first = log_.begin() + (oldest_ - start_);
    const std::vector<Event> kept(first, std::remove(first, log_.begin() + (now_ - start_), gap));
    log_.resize(static_cast<std::size_t>(std::max<Index>(4 * held_ + 2 * room, 1 << 15)));
    std::ranges::copy(kept, log_.begin());
    start_ = oldest_ = now_;
    for (const Event entry : kept) latest_[entry >> event::bits] = now_++;
  }

  Index memory_;
  Index held_ = 0;
  std::vector<Event> events_;
  /// Since the time `start_`.
  std::vector<Event> log_;
  Count start_ = 0;
  Count oldest_ = 0;
  Count now_ = 0;
  /// The time of each word's last access.
  std::vector<Count> latest_;
  Cost cost_;
  Result result_;
};

}  // namespace

std::unique_ptr<PagingCounter> lru_counter(Index memory) {
  return std::make_unique<LruPagingCounter>(memory);
}

}  // namespace tandem::em::detail
