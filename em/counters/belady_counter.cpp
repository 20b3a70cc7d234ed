// The future is never held whole. A first pass goes through the loops backwards, and saves its
// table of next accesses at the end of each stretch. From those, one stretch at a time is worked
// out again. With T accesses to S words, stretches of √(TS) make both parts that large.
#include <tandem/em/counters/paging_counter.hpp>
#include <tandem/em/counters/resident_times.hpp>

#include <algorithm>
#include <cmath>
#include <deque>

namespace tandem::em::detail {
namespace {

/// The trace, in which the events of short loops are listed.
class StoredLoops {
 public:
  struct Piece {
    AccessLoop loop;
    std::size_t start = 0;
    std::size_t length = 0;
    /// In place of the loop.
    std::vector<Event> listed{};
    /// So many come before it.
    int marks = 0;

    void expand(Event* events) const {
      listed.size() == length ? void(std::ranges::copy(listed, events)) : loop.expand(events);
    }
  };

  void add(const AccessLoop& loop) {
    const auto length = static_cast<std::size_t>(loop.length());
    const bool is_short = length * sizeof(Event) < sizeof(Piece);
    if (pieces_.back().length >
        (is_short ? std::min<std::size_t>(pieces_.back().listed.size(), 4000) : 0))
      pieces_.push_back({{}, end()});
    Piece& last = pieces_.back();
    last.length += length;
    if (!is_short) return void(last.loop = loop);
    last.listed.resize(last.length);
    loop.expand(&last.listed[last.length - length]);
  }
  void mark() {
    if (pieces_.back().length > 0) pieces_.push_back({{}, end()});
    ++pieces_.back().marks;
  }

  [[nodiscard]] const std::deque<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] std::size_t end() const { return pieces_.back().start + pieces_.back().length; }

 private:
  std::deque<Piece> pieces_{1};
};

class BeladyCounter final : public PagingCounter {
 public:
  explicit BeladyCounter(Index memory) : memory_(memory) {}

  void extend(Index addresses) override {
    words_ = std::max(words_, static_cast<std::size_t>(addresses));
  }
  void take(const AccessLoop& loop) override { trace_.add(loop); }
  void mark() override { trace_.mark(); }

  Result finish(void (*now_and_then)()) override {
    look_back(now_and_then);
    const auto& pieces = trace_.pieces();
    ResidentTimes resident(memory_, trace_.end() + words_ + 1);
    Result result;
    std::vector<Event> events;
    for (std::size_t first = 0; !stretches_.empty(); stretches_.pop_back()) {
      now_and_then();
      auto& [last, next] = stretches_.back();
      for (std::size_t word = 0; word < words_; ++word) {
        if (next[word] == never) next[word] = after_last_[word];
      }
      const std::size_t start = pieces[first].start;
      events.resize(std::max(events.size(), pieces[last].start + pieces[last].length - start));
      const auto events_of = [&](std::size_t k) {
        return std::span(events).subspan(pieces[k].start - start, pieces[k].length);
      };
      for (std::size_t k = last + 1; k-- > first;) {
        pieces[k].expand(events_of(k).data());
        foresee(events_of(k), pieces[k].start, next.data());
      }
      for (; first <= last; ++first) {
        result.costs.insert(result.costs.end(), static_cast<std::size_t>(pieces[first].marks),
                            resident.cost());
        resident.take(events_of(first));
      }
    }
    resident.flush(trace_.end() + words_);
    result.costs.push_back(resident.cost());
    result.peak_words = resident.held();
    return result;
  }

 private:
  static constexpr std::size_t never = 0;

  struct Stretch {
    std::size_t last_piece;
    /// For each word, the time of its first access after that.
    std::vector<std::size_t> next;
  };

  void look_back(void (*now_and_then)()) {
    const auto longest = static_cast<std::size_t>(
        std::sqrt(static_cast<double>(trace_.end()) * static_cast<double>(words_)));
    std::vector<std::size_t> next(words_, never);
    // A word that is never wanted again gets a time after the end, and the oldest the latest.
    std::size_t unused = trace_.end();
    after_last_.assign(words_, trace_.end() + words_);
    std::vector<Event> events;
    std::size_t length = longest;
    for (std::size_t k = trace_.pieces().size(); k-- > 0;) {
      const StoredLoops::Piece& piece = trace_.pieces()[k];
      if (length >= longest) {
        now_and_then();
        stretches_.push_back({k, next});
        length = 0;
      }
      length += piece.length;
      events.resize(std::max(events.size(), piece.length));
      piece.expand(events.data());
      const std::size_t start = piece.start;
      for (std::size_t at = piece.length; at-- > 0;) {
        const std::size_t word = events[at] >> event::bits;
        if ((events[at] & event::clean) == 0 && std::exchange(next[word], start + at) == never)
          after_last_[word] = unused++;
      }
    }
  }

  /// Replaces each address by the time of the next access to it.
  static void foresee(std::span<Event> events, std::size_t start, std::size_t* next) {
    for (std::size_t at = events.size(); at-- > 0;) {
      const Event now = events[at];
      if ((now & event::kind) == event::unpin) continue;
      std::size_t& time = next[now >> event::bits];
      events[at] = time << event::bits | (now & (event::kind | event::pinned));
      if ((now & event::clean) == 0) time = start + at;
    }
  }

  Index memory_;
  std::size_t words_ = 0;
  StoredLoops trace_;
  /// The last comes first.
  std::vector<Stretch> stretches_;
  std::vector<std::size_t> after_last_;
};

}  // namespace

std::unique_ptr<PagingCounter> belady_counter(Index memory) {
  return std::make_unique<BeladyCounter>(memory);
}

double belady_bytes(double accesses, double addresses) {
  return sizeof(Event) * (2 * std::sqrt(accesses * addresses) + 3 * addresses) + accesses / 2;
}

}  // namespace tandem::em::detail
