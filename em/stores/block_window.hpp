#pragma once

#include <tandem/em/stores/store.hpp>

#include <algorithm>
#include <functional>
#include <utility>

namespace tandem::em::detail {

/// An image of the rows in which one transfer's blocks lie. The rows of a tile seldom start on
/// blocks, and with it they still share their requests. It moves down as the blocks are asked for.
class BlockWindow {
 public:
  /// Brings these rows to the image's start, or writes them from there.
  using Move = std::function<void(const Tile& rows, bool writes)>;

  /// `words` are those of the transfer, in an array of `size` words.
  BlockWindow(const Tile& words, Index block, Index size, Index image_words, Move move)
      : rows_(rows_around(words, block, size)),
        most_rows_(image_words / rows_.row.count),
        move_(std::move(move)) {}

  /// The word of the image at which a block starts, or −1 if it has no place there.
  [[nodiscard]] Index find(Run block, bool writes) {
    const Index row = (block.first - rows_.row.first) / rows_.pitch;
    if (block.first < rows_.row.first || row >= rows_.rows || most_rows_ == 0) return -1;
    if (row < top_ || row >= top_ + height_) {
      finish();
      top_ = row;
      height_ = std::min(most_rows_, rows_.rows - row);
      move_({rows_[top_], height_, rows_.pitch}, false);
    }
    is_changed_ = is_changed_ || writes;
    return (row - top_) * rows_.row.count + block.first - rows_[row].first;
  }

  void finish() {
    if (std::exchange(is_changed_, false)) move_({rows_[top_], height_, rows_.pitch}, true);
  }

 private:
  /// They do not overlap, and each block lies in one of them or in none. Those that would reach
  /// beyond the array are left out.
  static Tile rows_around(const Tile& words, Index block, Index size) {
    const auto [first, count, stride] = words.row;
    if (words.rows == 1 || words.pitch < count + 2 * (block - 1)) {
      const Index last = words[words.rows - 1][count - 1];
      return {{first / block * block, block},
              std::min(last / block + 1, size / block) - first / block,
              block};
    }
    const bool are_alike = words.pitch % block == 0;
    const Index left = are_alike ? first % block : block - 1;
    const Index right = block - 1 - (are_alike ? (first + count - 1) % block : 0);
    Tile rows{{first - left, left + count + right}, words.rows, words.pitch};
    if (rows[rows.rows - 1].first + rows.row.count > size) --rows.rows;
    return first < left ? Tile{rows[1], rows.rows - 1, rows.pitch} : rows;
  }

  Tile rows_;
  Index most_rows_;
  Move move_;
  /// The rows that the image has.
  Index top_ = 0;
  Index height_ = 0;
  bool is_changed_ = false;
};

}  // namespace tandem::em::detail
