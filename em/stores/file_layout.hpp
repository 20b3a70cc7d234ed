// Where the words of an array lie in its part of a file, and which requests move them.
#pragma once

#include <tandem/em/stores/store.hpp>

#include <functional>
#include <vector>

namespace tandem::em::detail {

/// What STXXL's queues and a direct file demand of offsets, lengths and addresses.
inline constexpr Index page_bytes = 4096;

[[nodiscard]] inline Index in_whole_pages(Index bytes) {
  return (bytes + page_bytes - 1) / page_bytes * page_bytes;
}

/// Rows of words that follow each other in the file. In memory they have any strides.
struct Part {
  /// In the file, in bytes.
  Index offset = 0;
  /// In memory, in words.
  Tile places;
};

/// One stretch of the file, with the parts of a transfer that lie in it.
struct Stretch {
  Index offset = 0;
  Index bytes = 0;
  /// The bytes of the parts, and those after them that belong to no word.
  Index used = 0;
  Index padding = 0;
  Index word_bytes = 0;
  std::vector<Part> parts{};

  /// Whether the memory has its bytes just as the file has them.
  [[nodiscard]] bool is_straight() const;
  /// Between the transfer's `words` and an `image` of the file from `first` on.
  void copy_out(const std::byte* image, Index first, std::byte* words) const;
  void copy_in(std::byte* image, Index first, const std::byte* words) const;
};

/// A matrix is kept tile by tile, and each tile row by row. Large tiles start on pages.
class FileLayout {
 public:
  /// With a side of 0 the words are simply in order.
  FileLayout(Index rows, Index cols, Index word_bytes, Index side);

  [[nodiscard]] Index words() const { return rows_ * cols_; }
  [[nodiscard]] Index word_bytes() const { return word_bytes_; }
  /// A whole number of pages.
  [[nodiscard]] Index bytes() const;

  struct Joining {
    /// Where the array starts in the file.
    Index start = 0;
    /// Of one stretch, and of a gap in it.
    Index most_bytes = 0;
    Index widest_gap = 0;
  };
  /// Cuts a transfer into as few stretches as that allows. Its rows take `row_bytes` in memory.
  void for_each_stretch(const Tile& tile, Index row_bytes, const Joining& joining,
                        const std::function<void(const Stretch&)>& visit) const;

 private:
  class Joiner;

  [[nodiscard]] Index slot_bytes(Index rows, Index cols) const;
  [[nodiscard]] Index band_bytes(Index rows) const;
  /// The submatrix whose first word is this one, and whose shape is that of its `places`.
  void add_submatrix(Index first, const Tile& places, Joiner& joiner) const;

  Index rows_;
  Index cols_;
  Index word_bytes_;
  Index side_;
  bool pads_ = false;
};

}  // namespace tandem::em::detail
