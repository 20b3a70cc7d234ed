// The external-memory (I/O) machine of Aggarwal and Vitter, with the program in charge of every
// transfer: arrays live in an external store, computation sees only buffers of internal memory,
// and the cost is the number of blocks moved between the two.
#pragma once

#include <tandem/em/internal_memory.hpp>
#include <tandem/em/stores/store.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

namespace tandem::em {

struct Parameters {
  /// M, the words of internal memory.
  Index memory = 0;
  /// B, the words that one transfer moves.
  Index block = 1;
};

/// Blocks moved. Their sums throw std::overflow_error where they would wrap.
struct Cost {
  Count reads = 0;
  Count writes = 0;
  /// Under paging, the accesses that did not find their block. They are no part of the I/Os.
  Count misses = 0;

  [[nodiscard]] Count ios() const;

  friend bool operator==(const Cost&, const Cost&) = default;
  friend Cost operator+(const Cost& x, const Cost& y);
  friend Cost operator-(const Cost& x, const Cost& y) {
    return {x.reads - y.reads, x.writes - y.writes, x.misses - y.misses};
  }
};

class Machine;

/// An array in external memory, starting on a block boundary. It must not outlive its machine.
class Array {
 public:
  [[nodiscard]] Index size() const { return extent_ ? size_ : 0; }
  [[nodiscard]] std::size_t word_bytes() const { return word_bytes_; }

  /// Throws unless `run` lies in the array, and its words take `bytes` bytes.
  void check(Run run, std::size_t bytes) const;

 private:
  friend class Machine;

  const Machine* machine_ = nullptr;
  Index size_ = 0;
  std::size_t word_bytes_ = 0;
  std::unique_ptr<Extent> extent_;
};

/// A run outside its array or buffer throws std::out_of_range; other misuse throws
/// std::invalid_argument. Neither moves or counts anything.
class Machine {
 public:
  explicit Machine(const Parameters& parameters,
                   std::unique_ptr<Store> store = std::make_unique<RamStore>());

  [[nodiscard]] Index memory() const { return internal_.capacity(); }
  [[nodiscard]] Index block() const { return block_; }
  /// The transfers made so far.
  [[nodiscard]] Cost cost() const { return cost_; }
  /// The bytes of the words in them.
  [[nodiscard]] Volume volume() const { return volume_; }
  /// The words that are in internal memory now.
  [[nodiscard]] Index held_words() const { return internal_.held(); }
  /// The most words that were ever held in internal memory at once.
  [[nodiscard]] Index peak_words() const { return internal_.peak(); }

  /// A new external array. Its words are not zero.
  [[nodiscard]] Array allocate(Index words, std::size_t word_bytes);
  /// The same for a row-major matrix that will be moved in tiles of this side, which may be
  /// quicker.
  [[nodiscard]] Array allocate_matrix(Index rows, Index cols, std::size_t word_bytes, Index side);
  template <Word T>
  [[nodiscard]] Array allocate(Index words) {
    return allocate(words, sizeof(T));
  }

  /// Takes `words` of internal memory, or throws MemoryExceeded.
  [[nodiscard]] Buffer reserve(Index words) { return internal_.reserve(words); }
  /// The same for words that are given back at once, so that only the peak shows them.
  void hold_briefly(Index words) { internal_.hold_briefly(words); }

  /// Moves `run` into `buffer`, from its word `at` on, at one read per block. When B > 1 the run
  /// must be whole consecutive blocks; an array's last block may be short.
  void read(const Array& array, Run run, Buffer& buffer, Index at = 0);
  /// Moves words of `buffer`, from its word `at` on, out to `run`, at one write per block.
  void write(Array& array, Run run, const Buffer& buffer, Index at = 0);

  /// As `read` and `write` of each row in turn, with the rows packed from the buffer's start.
  void read_tile(const Array& array, const Tile& tile, Buffer& buffer);
  void write_tile(Array& array, const Tile& tile, const Buffer& buffer);

  /// Moves any `words`, which need not be whole blocks, to their `places` in `buffer`, at one read
  /// for each distinct block that they touch. Blocks pass through `spare`, which has B words.
  void read_words(const Array& array, const Tile& words, Buffer& buffer, const Tile& places,
                  Buffer& spare);
  /// The other way, at one write for each block. One that the words do not fill is read first. So
  /// is an array's last block if it has a single word: a lone word then costs the same anywhere.
  void write_words(Array& array, const Tile& words, const Buffer& buffer, const Tile& places,
                   Buffer& spare);

  /// Puts the input in external memory, outside the model and so for free.
  void place(Array& array, Run run, std::span<const std::byte> words);
  /// Takes the output from external memory, outside the model and so for free.
  void inspect(const Array& array, Run run, std::span<std::byte> words) const;

  /// Waits for whatever the store does in the background, and gives the host back all memory that
  /// holds no words. A run that is timed starts and ends with it. It changes no count.
  void settle();

 private:
  [[nodiscard]] Array without_extent(Index words, std::size_t word_bytes) const;
  void check_owner(const Array& array) const;
  /// Checks such a transfer, and tells whether it has any words.
  [[nodiscard]] bool check_words(const Array& array, const Tile& words, const Buffer& buffer,
                                 const Tile& places, const Buffer& spare) const;
  /// Checks a transfer, and gives the number of blocks in it.
  [[nodiscard]] Count blocks_of(const Array& array, Run run, const Buffer& buffer, Index at) const;
  [[nodiscard]] Count blocks_of(const Array& array, const Tile& tile, const Buffer& buffer) const;

  Index block_;
  InternalMemory internal_;
  std::unique_ptr<Store> store_;
  Cost cost_;
  Volume volume_;
};

}  // namespace tandem::em
