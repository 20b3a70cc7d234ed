// The words that an instruction streams through internal memory. The simulation and its price share
// these rules, so that their pieces and their peaks agree.
#pragma once

#include <tandem/tcu/instructions/instructions.hpp>

#include <algorithm>

namespace tandem::reductions::detail {

/// 1 if the operand's words have to be moved, and 0 if its array is reserved.
inline tcu::Index outside(const tcu::Operand& operand) { return operand.array().reserved ? 0 : 1; }

/// The operands of one step that have to be moved.
inline tcu::Index streams_of(const tcu::Map& map) {
  tcu::Index streams = outside(map.output);
  for (const tcu::Operand& input : map.inputs) streams += outside(input);
  return streams;
}

/// With three words beside the spare block and three inputs from outside, the result has to take an
/// input's place.
inline bool result_replaces_an_input(const tcu::Map& map, tcu::Index memory) {
  return memory == 3 && streams_of(map) == 4;
}

/// As much of `length` as `room` takes, and whole blocks if that is not all of it.
inline tcu::Index fitted(tcu::Index room, tcu::Index length, tcu::Index block) {
  if (room >= length) return length;
  return room > block && block > 1 ? room / block * block : std::max<tcu::Index>(room, 1);
}

/// Whether a map only copies into or out of a reserved array, in a way that lets its words go
/// straight to their places.
[[nodiscard]] bool is_moved_whole(const tcu::Map& map, tcu::Index block);

/// The steps of a map that are done together. Each operand's part of a piece is one transfer.
class Pieces {
 public:
  /// When `room` words are free.
  Pieces(const tcu::Map& map, tcu::Index room, tcu::Index block)
      : map_(map), most_(map.output.shape()) {
    const tcu::Index streams = streams_of(map);
    if (streams == 0) return;
    most_ = {1, fitted(room / streams, most_.cols, block)};
    if (block > 1) shape_for_blocks(room / streams, block);
  }

  [[nodiscard]] tcu::Shape most() const { return most_; }
  /// Whether only the edges of the map cut them short.
  [[nodiscard]] bool are_regular() const { return are_regular_; }

  /// Calls `visit(rows, cols)` for each.
  template <class Visit>
  void for_each(const Visit& visit) const {
    const tcu::Index length = map_.output.cols();
    for (const tcu::Range rows : tcu::Tiles(map_.output.rows(), most_.rows)) {
      for (tcu::Range cols; cols.end < length;) {
        cols = {cols.end, cols.end + std::min(most_.cols, length - cols.end)};
        if (!are_regular_) cols = independent_part(rows.begin, cols);
        visit(rows, cols);
      }
    }
  }

 private:
  void shape_for_blocks(tcu::Index words, tcu::Index block);
  /// The part of `cols`, from its start, in which no step reads what an earlier one wrote outside.
  [[nodiscard]] tcu::Range independent_part(tcu::Index row, tcu::Range cols) const;

  const tcu::Map& map_;
  tcu::Shape most_;
  bool are_regular_ = outside(map_.output) == 0;
};

/// How many entries of a row are folded at a time.
inline tcu::Index chunk_width(const tcu::Fold& fold, tcu::Index room, tcu::Index block) {
  return outside(fold.input) == 0 ? fold.input.cols() : fitted(room - 1, fold.input.cols(), block);
}

/// A word that is only moved needs one place on its way, unless both its ends are reserved.
inline tcu::Index words_between(const tcu::Operand& from, const tcu::Operand& to) {
  return std::max(outside(from), outside(to));
}

}  // namespace tandem::reductions::detail
