#pragma once

#include <tandem/tcu/passes.hpp>

#include <array>
#include <optional>

namespace tandem::tcu {

/// Marks passes that issue instructions of the same shapes, where they are not those of one loop,
/// as with the p₀ recursive calls of Strassen's algorithm. For a loop, see passes.hpp.
///
/// A machine that only counts prices the first pass, and books its cost again for those that follow
/// with the same sizes. A machine with data executes every pass, and throws IllegalInstruction if
/// they cost other than that. A pass that enters a phase is never skipped.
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
      detail::Meter meter(machine_);
      pass(k);
      sizes_ = sizes;
      cost_ = meter.read();
      if (cost_ && cost_->has_phases()) cost_.reset();
    }
    if (k >= times) return;
    detail::Bill rest;
    rest.add(*cost_, times - k);
    if (!machine_.holds_data()) return detail::Meter::book(machine_, rest);

    detail::Meter meter(machine_);
    for (; k < times; ++k) pass(k);
    const std::optional<detail::Bill> spent = meter.read();
    if (spent) rest.add(*spent, -1);
    if (!spent || !rest.is_zero())
      throw IllegalInstruction("two passes that are marked Alike have different costs");
  }

  /// For `pass(0)` to `pass(times − 1)` that have only maps, each with so many steps fewer than the
  /// one before.
  template <class Pass>
  static void shrinking(Backend& machine, Index times, const Pass& pass) {
    for (const Index k : Passes<Index>(machine, {0, times}, 1, {.degree = 1, .resizes = true}))
      pass(k);
  }

 private:
  Backend& machine_;
  Sizes sizes_{};
  std::optional<detail::Bill> cost_;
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
