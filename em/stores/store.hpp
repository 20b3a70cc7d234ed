#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

namespace tandem::em {

/// A position or a length, in words.
using Index = std::int64_t;

using Count = std::int64_t;

/// Bytes that came from and went to the external memory.
struct Volume {
  Count read = 0;
  Count written = 0;

  friend bool operator==(const Volume&, const Volume&) = default;
};

/// The words first, first + stride, ... of an array, `count` of them. A stride of 0 names the same
/// word again and again.
struct Run {
  Index first = 0;
  Index count = 0;
  Index stride = 1;

  /// Its word number `k`.
  [[nodiscard]] Index operator[](Index k) const { return first + k * stride; }
};

/// `rows` runs like `row`, each `pitch` words after the one before.
struct Tile {
  Run row;
  Index rows = 0;
  Index pitch = 0;

  [[nodiscard]] Run operator[](Index k) const {
    return {row.first + k * pitch, row.count, row.stride};
  }
};

/// What a new array is filled with: NaN or −1 in every word, so that an algorithm cannot get a
/// cleared array without paying for the writes.
inline constexpr std::byte fresh_byte{0xFF};

/// Where one external array is kept. The machine has checked every run that arrives here.
class Extent {
 public:
  virtual ~Extent() = default;

  /// It may be told, before any word is moved, that it is a matrix with rows of `cols` words that
  /// will be taken in tiles of this side. That can change how it keeps the words, and nothing else.
  virtual void expect_tiles(Index /*cols*/, Index /*side*/) {}

  /// Copies the words of `run`, in order, to consecutive places at `words`.
  virtual void read(Run run, std::byte* words) = 0;
  virtual void write(const std::byte* words, Run run) = 0;

  /// The same for each row of a tile, which takes `row_bytes` at `words`. A store can override
  /// these to be quicker.
  virtual void read_tile(const Tile& tile, std::byte* words, Index row_bytes) {
    for (Index k = 0; k < tile.rows; ++k) read(tile[k], words + k * row_bytes);
  }
  virtual void write_tile(const std::byte* words, const Tile& tile, Index row_bytes) {
    for (Index k = 0; k < tile.rows; ++k) write(words + k * row_bytes, tile[k]);
  }

  /// Calls `transfers`, which reads and writes only the blocks that these words touch. Their rows
  /// are consecutive words, and follow each other. A store can override it to serve those together.
  virtual void in_blocks(const Tile& /*words*/, Index /*block*/,
                         const std::function<void()>& transfers) {
    transfers();
  }

  /// These read and write from outside the model, for a store that has counters of its own.
  virtual void inspect(Run run, std::byte* words) { read(run, words); }
  virtual void place(const std::byte* words, Run run) { write(words, run); }
};

/// The external memory: it keeps words, and has no say in the cost.
class Store {
 public:
  virtual ~Store() = default;

  /// Room for `words` words of `word_bytes` bytes each, given back when the extent is destroyed.
  [[nodiscard]] virtual std::unique_ptr<Extent> allocate(Index words, std::size_t word_bytes) = 0;
  /// The same for a row-major matrix that will be moved in tiles of this side.
  [[nodiscard]] virtual std::unique_ptr<Extent> allocate_matrix(Index rows, Index cols,
                                                                std::size_t word_bytes,
                                                                Index side) {
    std::unique_ptr<Extent> extent = allocate(rows * cols, word_bytes);
    extent->expect_tiles(cols, side);
    return extent;
  }
  /// Ends whatever it does in the background, and gives back its buffers.
  virtual void settle() {}
};

/// An external memory kept in the host's RAM.
class RamStore final : public Store {
 public:
  [[nodiscard]] std::unique_ptr<Extent> allocate(Index words, std::size_t word_bytes) override;
};

}  // namespace tandem::em
