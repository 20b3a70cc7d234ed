#include <tandem/em/stores/host_bytes.hpp>
#include <tandem/em/stores/store.hpp>

#include <cstring>
#include <tuple>
#include <utility>

namespace tandem::em {
namespace {

template <std::size_t bytes>
using Fixed = std::integral_constant<std::size_t, bytes>;

enum class Way { in, out };

/// With the size known at compile time, it is a few moves and no call.
template <Way way, class Size>
void move_bytes(std::byte* kept, std::byte* outside, Size bytes) {
  way == Way::out ? std::memcpy(outside, kept, bytes) : std::memcpy(kept, outside, bytes);
}

/// The words in order; or once it is told of tiles of 16×16, a matrix in such squares. A column of
/// them then takes whole stretches of memory, and not a cache line here and there that all compete
/// for one set.
class RamExtent final : public Extent {
 public:
  RamExtent(Index words, std::size_t word_bytes)
      : words_(words), word_bytes_(static_cast<Index>(word_bytes)) {
    take(words);
  }

  void expect_tiles(Index cols, Index side) override {
    constexpr Index least = 16 * square_side;
    if (side != square_side || cols < least || words_ / cols < least) return;
    cols_ = cols;
    across_ = ((cols - 1) / square_side + 1) | 1;
    down_ = (words_ - 1) / cols / square_side + 1;
    take(across_ * down_ * square_side * square_side);
  }

  void read(Run run, std::byte* words) override { move<Way::out>(run, words); }
  void write(const std::byte* words, Run run) override {
    move<Way::in>(run, const_cast<std::byte*>(words));
  }
  void read_tile(const Tile& tile, std::byte* words, Index row_bytes) override {
    move_tile<Way::out>(tile, words, row_bytes);
  }
  void write_tile(const std::byte* words, const Tile& tile, Index row_bytes) override {
    move_tile<Way::in>(tile, const_cast<std::byte*>(words), row_bytes);
  }

 private:
  static constexpr Index square_side = 16;

  /// Filling waits for the first use, so that changing the layout costs nothing.
  void take(Index words) {
    room_ = static_cast<std::size_t>(words * word_bytes_);
    bytes_.reset(detail::host_bytes(room_));
  }
  void fill() {
    if (room_ > 0) std::fill_n(bytes_.get(), std::exchange(room_, 0), fresh_byte);
  }

  [[nodiscard]] std::byte* at(Index row, Index col) const {
    const auto [i, j] = std::pair(static_cast<std::size_t>(row), static_cast<std::size_t>(col));
    constexpr std::size_t side = square_side;
    const std::size_t square = i / side * static_cast<std::size_t>(across_) + j / side;
    return bytes_.get() +
           ((square * side + i % side) * side + j % side) * static_cast<std::size_t>(word_bytes_);
  }

  template <class Work>
  void with_word_size(const Work& work) {
    fill();
    if (word_bytes_ == 8) return work(Fixed<8>());
    if (word_bytes_ == 4) return work(Fixed<4>());
    work(static_cast<std::size_t>(word_bytes_));
  }

  template <Way way>
  void move(Run run, std::byte* words) {
    with_word_size([&](auto size) { move_as<way>(run, words, size); });
  }

  template <Way way, class Size>
  void move_as(Run run, std::byte* words, Size size) const {
    const auto bytes = static_cast<Index>(size);
    if (cols_ == 0 && run.stride == 1 && run.count > 1)
      return move_bytes<way>(bytes_.get() + run.first * bytes, words,
                             static_cast<std::size_t>(run.count * bytes));
    if (cols_ == 0) {
      for (Index k = 0; k < run.count; ++k)
        move_bytes<way>(bytes_.get() + run[k] * bytes, words + k * bytes, size);
      return;
    }
    Index row = run.first / cols_;
    Index col = run.first % cols_;
    if (run.stride == cols_) {
      for (Index k = 0; k < run.count; ++k)
        move_bytes<way>(at(row + k, col), words + k * bytes, size);
      return;
    }
    for (Index k = 0; k < run.count;) {
      const bool whole = run.stride == 1 && col % square_side == 0 &&
                         std::min(run.count - k, cols_ - col) >= square_side;
      whole ? move_bytes<way>(at(row, col), words + k * bytes, size * square_side)
            : move_bytes<way>(at(row, col), words + k * bytes, size);
      k += whole ? square_side : 1;
      col += whole ? square_side : run.stride;
      if (k < run.count && (col < 0 || col >= cols_))
        std::tie(row, col) = std::pair(run[k] / cols_, run[k] % cols_);
    }
  }

  template <Way way>
  void move_tile(const Tile& tile, std::byte* words, Index row_bytes) {
    if (cols_ > 0 && tile.pitch == cols_ && tile.rows == square_side &&
        tile.row.count == square_side && tile.row.stride == 1) {
      const Index row = tile.row.first / cols_;
      const Index col = tile.row.first % cols_;
      if (row % square_side == 0 && col % square_side == 0 && col + square_side <= cols_)
        return move_square<way>(row, col, words);
    }
    with_word_size([&](auto size) {
      for (Index k = 0; k < tile.rows; ++k) move_as<way>(tile[k], words + k * row_bytes, size);
    });
  }

  /// The next square to be read is usually one further down, or one further to the right.
  template <Way way>
  void move_square(Index row, Index col, std::byte* words) {
    fill();
    const auto bytes = static_cast<std::size_t>(square_side * square_side * word_bytes_);
    std::byte* const square = at(row, col);
    // One to the right follows in memory, where the processor finds it by itself.
    const bool goes_on =
        last_read_ != nullptr && (square == last_read_ || square == last_read_ + bytes);
    if (way == Way::out && !goes_on && row / square_side + 1 < down_) {
      const std::byte* const below = at(row + square_side, col);
      for (std::size_t line = 0; line < bytes; line += 64) __builtin_prefetch(below + line, 0, 2);
    }
    last_read_ = square;
    move_bytes<way>(square, words, bytes);
  }

  Index words_;
  Index word_bytes_;
  /// 0 while the words are in order. `across_` is odd, so that a column of squares uses every set.
  Index cols_ = 0;
  Index across_ = 0;
  Index down_ = 0;
  /// The bytes that are still to be filled.
  std::size_t room_ = 0;
  const std::byte* last_read_ = nullptr;
  std::unique_ptr<std::byte, void (*)(void*)> bytes_{nullptr, std::free};
};

}  // namespace

std::unique_ptr<Extent> RamStore::allocate(Index words, std::size_t word_bytes) {
  return std::make_unique<RamExtent>(words, word_bytes);
}

}  // namespace tandem::em
