// Loops that are quick to count.
//
//     for (const Range cols : machine.tiles(n, tcu::alike)) { ... }
//
// The second argument promises how the cost changes from pass to pass. A machine that only counts
// executes a few passes, and works out the sum of the others. A machine with data executes them
// all, and throws IllegalInstruction if they cost other than that sum; so every real run tests the
// promise. Since passes may be skipped, they must change nothing but the machine's memory, and
// must not leave the loop early.
#pragma once

#include <tandem/tcu/meter.hpp>

#include <iterator>
#include <optional>
#include <vector>

namespace tandem::tcu {

/// What a loop promises. Make one with `alike`, `steady` or `resized`.
struct Trend {
  /// A pass's cost is a polynomial of this degree in its number.
  int degree = 0;
  /// That is because instructions change their sizes, and not only their numbers.
  bool resizes = false;
  /// The promise leaves out the first two passes, the last two, and those around each break. If
  /// not, it leaves out only a short last tile.
  bool has_ends = false;
  std::vector<Index> breaks{};
  Index period = 1;
  bool moves_evenly = false;

  /// The polynomial may change at these indices. The tile of each, and those next to it, may cost
  /// anything.
  [[nodiscard]] Trend changing_at(std::vector<Index> indices) const {
    return {degree, resizes, true, std::move(indices), period, moves_evenly};
  }
  /// The promise is for groups of so many passes, which take the place of single ones.
  [[nodiscard]] Trend in_groups_of(Index passes) const {
    return {degree, resizes, has_ends, breaks, passes, moves_evenly};
  }
  /// Besides, each operand's address grows by a fixed number of words for each unit of the loop's
  /// index, as with `a(all, k)`. When B > 1 a transfer's cost depends on its address, so a pass
  /// that makes transfers is skipped only with this promise.
  [[nodiscard]] Trend evenly() const { return {degree, resizes, has_ends, breaks, period, true}; }
};

/// Every whole tile gets instructions of the same shapes.
inline const Trend alike{};

/// Apart from the first two passes and the last two, all have instructions of the same shapes. How
/// many they have of each is a polynomial of at most this degree, as when inner loops get longer.
[[nodiscard]] inline Trend steady(int degree = 0) { return {degree, false, true}; }

/// The same, but the sides of CPU instructions may also grow or shrink evenly, and the height of a
/// call by whole tiles. The degree is that of all steps and rows of a pass. Where a price is not
/// linear in those, as with P units, every pass is executed.
[[nodiscard]] inline Trend resized(int degree) { return {degree, true, true}; }

namespace detail {

/// Says which pass of a loop comes next.
class PassCounter {
 public:
  PassCounter(Backend& machine, Range range, Index width, const Trend& trend);
  PassCounter(const PassCounter&) = delete;
  PassCounter& operator=(const PassCounter&) = delete;
  /// Throws IllegalInstruction if the loop was left in a pass that counting would skip.
  ~PassCounter() noexcept(false);

  [[nodiscard]] bool is_done() const { return at_ == count_; }
  [[nodiscard]] Range tile() const {
    const Index begin = range_.begin + at_ * width_;
    return {begin, begin + std::min(width_, range_.end - begin)};
  }
  void next() {
    if (++at_ == turn_) turn();
  }

 private:
  void turn();
  void end_metering();
  void take_sample(Bill bill);
  [[nodiscard]] bool has_all_samples() const;
  [[nodiscard]] Bill sum_of_next(Index groups) const;
  [[nodiscard]] Range stretch_from(Index pass) const;

  Backend& machine_;
  Range range_;
  Index width_;
  Trend trend_;
  Index count_;
  /// Whether passes may stand for others although their costs depend on blocks.
  bool follows_blocks_ = false;
  Index at_ = 0;
  /// The next pass before which there is something to do.
  Index turn_ = 0;
  /// The end of the passes that follow the present polynomial.
  Index stretch_end_ = 0;
  /// The last sample, and its backward differences of each order.
  std::vector<Bill> differences_;
  /// Of internal memory, in each sample. Passes that differ in it are not skipped.
  WideCount peak_ = 0;
  std::optional<Meter> meter_;
  /// With data: what the passes that are being executed must come to.
  std::optional<Bill> expected_;
  int exceptions_ = 0;
};

}  // namespace detail

/// The range of such a loop. `Value` is a Range for tiles, and an Index for single indices.
template <class Value>
class [[nodiscard]] Passes {
 public:
  struct Iterator {
    detail::PassCounter& counter;

    Value operator*() const {
      if constexpr (std::same_as<Value, Range>) {
        return counter.tile();
      } else {
        return counter.tile().begin;
      }
    }
    void operator++() { counter.next(); }
    bool operator==(std::default_sentinel_t /*end*/) const { return counter.is_done(); }
  };

  Passes(Backend& machine, Range range, Index width, const Trend& trend)
      : counter_(machine, range, width, trend) {}

  [[nodiscard]] Iterator begin() { return {counter_}; }
  [[nodiscard]] std::default_sentinel_t end() const { return {}; }

 private:
  detail::PassCounter counter_;
};

}  // namespace tandem::tcu
