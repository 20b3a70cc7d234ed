// Index arithmetic, all of it free in the model.
#pragma once

#include <tandem/tcu/instructions/count.hpp>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string>

namespace tandem::tcu {

/// A position, length or stride, in words. Signed, since a stride can run backwards.
using Index = std::int64_t;

struct Shape {
  Index rows = 0;
  Index cols = 0;

  friend bool operator==(const Shape&, const Shape&) = default;
};

/// "3×4"
inline std::string to_string(Shape shape) {
  return std::to_string(shape.rows) + "×" + std::to_string(shape.cols);
}

/// How far apart, in words, two consecutive rows and two consecutive columns lie.
struct Strides {
  Index row = 0;
  Index col = 0;

  friend bool operator==(const Strides&, const Strides&) = default;
};

/// The indices from `begin` up to, and not including, `end`.
struct Range {
  Index begin = 0;
  Index end = 0;

  [[nodiscard]] constexpr Index size() const { return end - begin; }
  friend bool operator==(const Range&, const Range&) = default;
};

/// In a slice, every row or every column.
inline constexpr Range all{0, std::numeric_limits<Index>::max()};

/// Cuts 0..length into consecutive ranges of `width` indices. The last may be shorter.
class Tiles {
 public:
  class Iterator {
   public:
    Iterator(Index position, Index length, Index width)
        : position_(position), length_(length), width_(width) {}

    Range operator*() const {
      return {position_, position_ + std::min(width_, length_ - position_)};
    }
    Iterator& operator++() {
      position_ = (**this).end;
      return *this;
    }
    friend bool operator==(const Iterator&, const Iterator&) = default;

   private:
    Index position_;
    Index length_;
    Index width_;
  };

  Tiles(Index length, Index width) : length_(length), width_(width) {
    if (length < 0 || width < 1) {
      throw IllegalInstruction("cannot cut " + std::to_string(length) + " indices into tiles of " +
                               std::to_string(width));
    }
  }

  [[nodiscard]] Iterator begin() const { return {0, length_, width_}; }
  [[nodiscard]] Iterator end() const { return {length_, length_, width_}; }

 private:
  Index length_;
  Index width_;
};

/// Strips of whole rows, each small enough to hold on the host while a matrix is streamed.
inline Tiles panels(Shape shape) {
  constexpr Index panel_words = Index{1} << 16;
  return {shape.rows, std::max<Index>(1, panel_words / std::max<Index>(1, shape.cols))};
}

/// Calls `visit(rows, cols)` for each such panel, and for each piece of a row that is longer.
template <class Visit>
void for_each_panel(Shape shape, const Visit& visit) {
  for (const Range rows : panels(shape)) {
    for (const Range cols : panels({shape.cols, 1})) visit(rows, cols);
  }
}

}  // namespace tandem::tcu
