#pragma once

#include <tandem/em/stores/store.hpp>

#include <array>
#include <map>
#include <optional>

namespace tandem::em::detail {

/// Guesses where the next tile of each shape will be read. It expects the same step as last time,
/// until that has come as often in a row as it did before, and then the step that followed it. So
/// it learns two nested loops.
class TileGuess {
 public:
  /// Notes a read, and gives the next one of its shape if this one was guessed.
  [[nodiscard]] std::optional<Tile> after(Tile tile) {
    if (walks_.size() > most_kept) walks_.clear();
    Walk& walk = walks_[{tile.rows, tile.pitch, tile.row.count, tile.row.stride}];
    const Index step = tile.row.first - walk.last;
    const bool was_guessed = walk.times > 0 && step == walk.next_step();
    if (walk.turns.size() > most_kept) walk.turns.clear();
    if (step != walk.step) walk.turns[walk.step] = {walk.times, step};
    walk.times = step == walk.step ? walk.times + 1 : 1;
    walk.step = step;
    walk.last = tile.row.first;
    tile.row.first += walk.next_step();
    return was_guessed ? std::optional(tile) : std::nullopt;
  }

 private:
  static constexpr std::size_t most_kept = 32;

  struct Turn {
    Index after = 0;
    Index step = 0;
  };
  struct Walk {
    Index last = 0;
    Index step = 0;
    Index times = 0;
    /// How a row of each step ended last time.
    std::map<Index, Turn> turns{};

    [[nodiscard]] Index next_step() const {
      const auto turn = turns.find(step);
      return turn != turns.end() && turn->second.after == times ? turn->second.step : step;
    }
  };

  std::map<std::array<Index, 4>, Walk> walks_;
};

}  // namespace tandem::em::detail
