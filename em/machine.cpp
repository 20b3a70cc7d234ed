#include <tandem/em/machine.hpp>

#include <limits>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>

namespace tandem::em {
namespace {

Count exact_sum(Count x, Count y) {
  Count sum = 0;
  if (__builtin_add_overflow(x, y, &sum)) {
    throw std::overflow_error("a count does not fit in 64 bits");
  }
  return sum;
}

inline bool inside(const Run& run, Index size) {
  if (run.count <= 0) return run.count == 0;
  Index reach = 0;
  if (__builtin_mul_overflow(run.count - 1, run.stride, &reach)) return false;
  return run.first >= 0 && run.first < size && reach >= -run.first && reach < size - run.first;
}

std::string describe(Run run) {
  return "the run of " + std::to_string(run.count) + " words from " + std::to_string(run.first) +
         " by " + std::to_string(run.stride);
}

// Every transfer is checked, so the messages are kept out of its way.
[[noreturn, gnu::cold, gnu::noinline]] void refuse_outside(Run run, Index size, const char* what) {
  throw std::out_of_range(describe(run) + " lies outside " + what + " of " + std::to_string(size));
}

[[noreturn, gnu::cold, gnu::noinline]] void refuse_part_of_block(Run run, Index block) {
  throw std::invalid_argument(describe(run) + " is not whole blocks of " + std::to_string(block));
}

[[gnu::always_inline]] inline void check_inside(const Run& run, Index size, const char* what) {
  if (!inside(run, size)) refuse_outside(run, size, what);
}

/// The rows between two that lie inside do too.
void check_inside(const Tile& tile, Index size, const char* what) {
  check_inside(Run{tile.row.first, tile.rows, tile.pitch}, size, what);
  check_inside(tile.row, size, what);
  check_inside(tile[tile.rows - 1], size, what);
}

Count bytes_of(const Array& array, Run run) {
  return run.count * static_cast<Count>(array.word_bytes());
}

}  // namespace

void Array::check(Run run, std::size_t bytes) const {
  check_inside(run, size(), "an array");
  std::size_t wanted = 0;
  if (__builtin_mul_overflow(run.count, word_bytes_, &wanted) || wanted != bytes) {
    throw std::invalid_argument(describe(run) + " does not match the host's " +
                                std::to_string(bytes) + " bytes");
  }
}

Count Cost::ios() const { return exact_sum(reads, writes); }

Cost operator+(const Cost& x, const Cost& y) {
  return {exact_sum(x.reads, y.reads), exact_sum(x.writes, y.writes),
          exact_sum(x.misses, y.misses)};
}

Machine::Machine(const Parameters& parameters, std::unique_ptr<Store> store)
    : block_(parameters.block), internal_(parameters.memory), store_(std::move(store)) {
  if (parameters.block < 1 || parameters.memory < parameters.block) {
    throw std::invalid_argument(
        "the I/O machine needs 1 ≤ B ≤ M, not B = " + std::to_string(parameters.block) +
        " and M = " + std::to_string(parameters.memory));
  }
  if (!store_) throw std::invalid_argument("the I/O machine needs a store");
}

Array Machine::without_extent(Index words, std::size_t word_bytes) const {
  if (word_bytes < 1 || word_bytes > max_word_bytes) {
    throw std::invalid_argument("a word has 1 to 16 bytes, not " + std::to_string(word_bytes));
  }
  if (words < 0 || words > std::numeric_limits<Index>::max() / static_cast<Index>(word_bytes)) {
    throw std::invalid_argument("no array has " + std::to_string(words) + " words");
  }
  Array array;
  array.machine_ = this;
  array.size_ = words;
  array.word_bytes_ = word_bytes;
  return array;
}

Array Machine::allocate(Index words, std::size_t word_bytes) {
  Array array = without_extent(words, word_bytes);
  array.extent_ = store_->allocate(words, word_bytes);
  return array;
}

Array Machine::allocate_matrix(Index rows, Index cols, std::size_t word_bytes, Index side) {
  Index words = 0;
  if (rows < 0 || cols < 0 || __builtin_mul_overflow(rows, cols, &words))
    throw std::invalid_argument("no matrix has " + std::to_string(rows) + " rows of " +
                                std::to_string(cols));
  Array array = without_extent(words, word_bytes);
  array.extent_ = store_->allocate_matrix(rows, cols, word_bytes, side);
  return array;
}

void Machine::settle() {
  store_->settle();
  internal_.free_spares();
}

void Machine::read(const Array& array, Run run, Buffer& buffer, Index at) {
  const Count blocks = blocks_of(array, run, buffer, at);
  if (blocks == 0) return;
  array.extent_->read(run, buffer.data() + static_cast<std::size_t>(at) * array.word_bytes_);
  cost_.reads = exact_sum(cost_.reads, blocks);
  volume_.read = exact_sum(volume_.read, bytes_of(array, run));
}

void Machine::write(Array& array, Run run, const Buffer& buffer, Index at) {
  const Count blocks = blocks_of(array, run, buffer, at);
  if (blocks == 0) return;
  array.extent_->write(buffer.data() + static_cast<std::size_t>(at) * array.word_bytes_, run);
  cost_.writes = exact_sum(cost_.writes, blocks);
  volume_.written = exact_sum(volume_.written, bytes_of(array, run));
}

void Machine::read_tile(const Array& array, const Tile& tile, Buffer& buffer) {
  const Count blocks = blocks_of(array, tile, buffer);
  if (blocks == 0) return;
  array.extent_->read_tile(tile, buffer.data(), bytes_of(array, tile.row));
  cost_.reads = exact_sum(cost_.reads, blocks);
  volume_.read = exact_sum(volume_.read, tile.rows * bytes_of(array, tile.row));
}

void Machine::write_tile(Array& array, const Tile& tile, const Buffer& buffer) {
  const Count blocks = blocks_of(array, tile, buffer);
  if (blocks == 0) return;
  array.extent_->write_tile(buffer.data(), tile, bytes_of(array, tile.row));
  cost_.writes = exact_sum(cost_.writes, blocks);
  volume_.written = exact_sum(volume_.written, tile.rows * bytes_of(array, tile.row));
}

void Machine::place(Array& array, Run run, std::span<const std::byte> words) {
  check_owner(array);
  array.check(run, words.size());
  if (run.count > 0) array.extent_->place(words.data(), run);
}

void Machine::inspect(const Array& array, Run run, std::span<std::byte> words) const {
  check_owner(array);
  array.check(run, words.size());
  if (run.count > 0) array.extent_->inspect(run, words.data());
}

void Machine::check_owner(const Array& array) const {
  if (array.machine_ != this) throw std::invalid_argument("the array is not this machine's");
}

bool Machine::check_words(const Array& array, const Tile& words, const Buffer& buffer,
                          const Tile& places, const Buffer& spare) const {
  check_owner(array);
  if (words.rows != places.rows || words.row.count != places.row.count)
    throw std::invalid_argument("the words and their places differ in shape");
  if (words.rows == 0 || words.row.count == 0) return false;
  if (!internal_.owns(buffer) || !internal_.owns(spare) || spare.size() < block_ ||
      &buffer == &spare) {
    throw std::invalid_argument(
        "the transfer needs a buffer and a spare block in this machine's internal memory");
  }
  check_inside(words, array.size(), "an array");
  check_inside(places, buffer.size(), "a buffer");
  return true;
}

[[gnu::always_inline]] inline Count Machine::blocks_of(const Array& array, Run run,
                                                       const Buffer& buffer, Index at) const {
  check_owner(array);
  check_inside(run, array.size(), "an array");
  if (!internal_.owns(buffer)) {
    throw std::invalid_argument("the buffer is not in this machine's internal memory");
  }
  check_inside(Run{at, run.count}, buffer.size(), "a buffer");
  if (block_ == 1 || run.count == 0) return run.count;

  const bool ends_well = run.count % block_ == 0 || run.count == array.size() - run.first;
  if (run.stride != 1 || run.first % block_ != 0 || !ends_well) refuse_part_of_block(run, block_);
  return (run.count - 1) / block_ + 1;
}

[[gnu::always_inline]] inline Count Machine::blocks_of(const Array& array, const Tile& tile,
                                                       const Buffer& buffer) const {
  const Count row_blocks = blocks_of(array, tile.rows == 0 ? Run{} : tile.row, buffer, 0);
  if (row_blocks == 0) return 0;
  check_inside(tile, array.size(), "an array");
  check_inside(Run{tile.row.count - 1, tile.rows, tile.row.count}, buffer.size(), "a buffer");
  const bool rows_are_alike =
      block_ == 1 || (tile.pitch % block_ == 0 && tile.row.count % block_ == 0);
  for (Index k = 1; !rows_are_alike && k < tile.rows; ++k)
    std::ignore = blocks_of(array, tile[k], buffer, 0);
  return tile.rows * row_blocks;
}

}  // namespace tandem::em
