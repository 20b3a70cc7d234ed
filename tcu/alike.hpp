#pragma once

#include <tandem/tcu/backend.hpp>

#include <array>
#include <optional>

namespace tandem::tcu {

/// Marks the passes of a loop that issue instructions of the same shapes, as the p₀ recursive
/// calls of Strassen's algorithm do. That is what makes counting without data quick.
///
/// A machine that only counts prices the first pass, and books its cost again for those that follow
/// with the same sizes. A machine with data executes every pass, and throws IllegalInstruction if
/// they cost other than that; so every real run tests the mark.
///
///     Alike strips(machine);
///     for (const Range cols : machine.tiles(n)) strips.run({cols.size()}, [&] { ... });
class Alike {
 public:
  /// Whatever differs between passes and bears on their cost.
  using Sizes = std::array<Index, 3>;

  explicit Alike(Backend& machine) : machine_(machine) {}

  /// `pass` may be skipped, so it must change nothing but the machine's memory.
  template <class Pass>
  void run(const Sizes& sizes, const Pass& pass) {
    repeat(sizes, 1, [&](Index) { pass(); });
  }

  /// The same for `pass(0)` to `pass(times − 1)`, of which any number are booked at once.
  template <class Pass>
  void repeat(const Sizes& sizes, Index times, const Pass& pass) {
    Index k = 0;
    for (; k < times && !(cost_ && sizes == sizes_); ++k) {
      const std::optional<Tally> before = machine_.tally();
      pass(k);
      sizes_ = sizes;
      cost_ = spent_between(before, machine_.tally());
    }
    if (k >= times) return;
    const Tally rest = combined(*cost_, times - k, *cost_, 0);
    if (!machine_.holds_data()) return machine_.advance(rest);

    const std::optional<Tally> before = machine_.tally();
    for (; k < times; ++k) pass(k);
    if (spent_between(before, machine_.tally()) != rest)
      throw IllegalInstruction("two passes that are marked Alike have different costs");
  }

  /// For `pass(0)` to `pass(times − 1)` that have only maps, each with so many steps fewer than the
  /// one before. Without data, their sum follows from the first two.
  template <class Pass>
  static void shrinking(Backend& machine, Index times, const Pass& pass) {
    std::array<std::optional<Tally>, 2> first;
    for (Index k = 0; k < times; ++k) {
      const bool known = first[0] && first[1] && first[0]->is_linear;
      if (known && !machine.holds_data()) {
        const WideCount ends = WideCount{times - k} * (k + times - 1) / 2;
        return machine.advance(combined(*first[0], times - k - ends, *first[1], ends));
      }
      const std::optional<Tally> before = machine.tally();
      pass(k);
      const std::optional<Tally> cost = spent_between(before, machine.tally());
      if (k < 2) first.at(static_cast<std::size_t>(k)) = cost;
      if (known && cost != combined(*first[0], 1 - k, *first[1], k))
        throw IllegalInstruction("passes that are marked as shrinking do not shrink evenly");
    }
  }

 private:
  /// a·x + b·y
  [[nodiscard]] static Tally combined(Tally x, WideCount a, const Tally& y, WideCount b) {
    for (std::size_t k = 0; k < x.counts.size(); ++k) {
      const WideCount sum = a * x.counts[k] + b * y.counts[k];
      x.counts[k] = static_cast<Count>(sum);
      if (x.counts[k] != sum) throw Overflow();
    }
    if (x.of_adapter) x.of_adapter = a * *x.of_adapter + b * y.of_adapter.value_or(0);
    return x;
  }

  /// Nothing if the pass entered a phase, since one total could not be booked under several names,
  /// or if its cost depends on more than its shapes.
  [[nodiscard]] static std::optional<Tally> spent_between(const std::optional<Tally>& before,
                                                          std::optional<Tally> now) {
    if (!before || !now || now->phases_entered != before->phases_entered ||
        now->priced_by_position != before->priced_by_position)
      return std::nullopt;
    now->phases_entered = now->priced_by_position = 0;
    for (std::size_t k = 0; k < now->counts.size(); ++k) now->counts[k] -= before->counts[k];
    if (now->of_adapter) *now->of_adapter -= before->of_adapter.value_or(0);
    return now;
  }

  Backend& machine_;
  Sizes sizes_{};
  std::optional<Tally> cost_;
};

/// Marks passes over tiles as Alike: the whole ones, and apart from them the short last ones.
class AlikeTiles {
 public:
  explicit AlikeTiles(Backend& machine) : AlikeTiles(machine, machine.side()) {}
  /// For tiles of another side than √m.
  AlikeTiles(Backend& machine, Index side) : side_(side), whole_(machine), short_(machine) {}

  /// Calls `pass` for each tile of `range`. Beside the tile's size, only `other` bears on its cost.
  template <class Pass>
  void run(Range range, Index other, const Pass& pass) {
    const Range rest{range.end - range.size() % side_, range.end};
    whole_.repeat({other}, range.size() / side_, [&](Index k) {
      pass(Range{range.begin + k * side_, range.begin + (k + 1) * side_});
    });
    if (rest.size() > 0) short_.run({other, rest.size()}, [&] { pass(rest); });
  }

 private:
  Index side_;
  Alike whole_;
  Alike short_;
};

}  // namespace tandem::tcu
