// What a part of a run has cost, so that counting without data can book it again.
#pragma once

#include <tandem/tcu/backend.hpp>

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <vector>

namespace tandem::tcu::detail {

/// A difference between tallies, phase by phase.
class Bill {
 public:
  /// Adds `other` so many times. Throws Overflow if that is far beyond any count.
  void add(const Bill& other, WideCount times);
  [[nodiscard]] bool is_zero() const;
  [[nodiscard]] bool has_phases() const { return !phases_.empty(); }

 private:
  friend class Meter;

  /// The counts of a Tally, and then that of its adapter.
  using Amounts = std::array<WideCount, 7>;
  /// The names of phases, each inside the one before.
  using Path = std::vector<std::string>;

  [[nodiscard]] Amounts& at(const Path& path);

  Amounts outside_{};
  /// In the order of their first entry.
  std::vector<std::pair<Path, Amounts>> phases_;
};

/// Follows a machine for as long as it lives. The meters of one machine must end in reverse order.
class Meter {
 public:
  /// A cost that depends on blocks makes it lose track, unless it `follows_blocks`.
  explicit Meter(Backend& machine, bool follows_blocks = false);
  Meter(const Meter&) = delete;
  Meter& operator=(const Meter&) = delete;
  ~Meter() {
    if (outer_ != nullptr) outer_->peak_ = std::max(outer_->peak_, peak_);
    machine_.meter_ = outer_;
  }

  /// What was spent so far. Nothing if the machine has no tally, if a cost has depended on more
  /// than shapes, or if a phase has begun or ended where the meter could not see it.
  [[nodiscard]] std::optional<Bill> read();
  /// Whether the machine's price for each instruction so far is linear in its size.
  [[nodiscard]] bool saw_linear_prices() const;
  /// The most words that were reserved or held at once.
  [[nodiscard]] WideCount peak() const { return peak_; }

  [[nodiscard]] static bool can_follow(const Backend& machine) {
    return machine.tally().has_value();
  }
  /// That of the tally of a machine that it can follow, and 0 for any other.
  [[nodiscard]] static Index block_of(const Backend& machine) {
    const std::optional<Tally> tally = machine.tally();
    return tally ? tally->block : 0;
  }
  /// Books a bill on a machine without data, inside the phase that it is in.
  static void book(Backend& machine, const Bill& bill);

  /// These enter and leave a phase in sight of the machine's meters.
  static void enter_phase(Backend& machine, std::string_view name);
  static void leave_phase(Backend& machine) noexcept;
  /// Array and Holding report so many more words, or fewer.
  static void note_held(Backend& machine, Index words) noexcept {
    machine.words_held_ += words;
    if (Meter* const meter = machine.meter_)
      meter->peak_ = std::max(meter->peak_, machine.words_held_);
  }

 private:
  void settle() noexcept;

  Backend& machine_;
  Meter* outer_;
  bool follows_blocks_;
  Count calls_before_;
  WideCount peak_;
  /// The tally when the bill was last brought up to date, but for `phases_entered`, which counts
  /// on from the start with those that the meter sees. Empty once the meter has lost track.
  std::optional<Tally> settled_;
  Bill::Path path_;
  Bill bill_;
};

}  // namespace tandem::tcu::detail
