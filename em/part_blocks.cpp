// The machine's transfers of words that need not be whole blocks.
#include <tandem/em/machine.hpp>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <vector>

namespace tandem::em {
namespace {

/// Consecutive words of one block, and their places in the buffer.
struct Share {
  Index address = 0;
  Run places;
};

/// The words of a transfer and their places, turned so that the addresses rise along each row, and
/// from the start of one row to that of the next.
class Shares {
 public:
  Shares(const Tile& words, const Tile& places, bool writes) : words_(words), places_(places) {
    for (int axis = 0; axis < 2; ++axis) {
      if (words_.row.stride < 0) change(reversed);
      if (words_.row.stride == 0 && writes) change(last_column);
      change(transposed);
    }
    const bool runs_down =
        words_.rows > 1 && words_.pitch > 0 &&
        (words_.row.count == 1 || words_.row.stride == 0 || words_.pitch < words_.row.stride);
    if (runs_down) change(transposed);
  }

  /// Calls `visit` with the shares of each block in turn, in the order of their addresses.
  template <class Visit>
  void by_blocks(Extent& extent, Index block, const Visit& visit) const {
    const auto all = [&] { in_order(block, visit); };
    const Index rows = words_.pitch == 0 ? 1 : words_.rows;
    const Run row{words_.row.first, words_.row.stride == 0 ? 1 : words_.row.count};
    const bool are_rows =
        (row.count == 1 || words_.row.stride == 1) && (rows == 1 || words_.pitch >= row.count);
    if (!are_rows || (rows == 1 && row.count <= block)) return all();
    extent.in_blocks({row, rows, words_.pitch}, block, std::cref(all));
  }

 private:
  template <class Visit>
  void in_order(Index block, const Visit& visit) const {
    const Index width = words_.row[words_.row.count - 1] - words_.row.first;
    const bool interleaves = words_.rows > 1 && words_.pitch <= width;
    std::vector<Share> shares;
    for (Index i = 0; i < words_.rows; ++i) {
      const Run row = words_[i];
      for (Index j = 0; j < row.count; j += shares.back().places.count) {
        if (!interleaves && !shares.empty() && shares[0].address / block != row[j] / block) {
          visit(std::span<const Share>(shares));
          shares.clear();
        }
        const Index count = row.stride == 1 ? std::min(row.count - j, block - row[j] % block) : 1;
        shares.push_back({row[j], {places_[i][j], count, places_.row.stride}});
      }
    }
    if (interleaves) std::ranges::stable_sort(shares, {}, &Share::address);
    for (auto first = shares.begin(); first != shares.end();) {
      const auto last = std::find_if(first, shares.end(), [&](const Share& share) {
        return share.address / block != first->address / block;
      });
      visit(std::span<const Share>(first, last));
      first = last;
    }
  }

  static Tile transposed(const Tile& x) {
    return {{x.row.first, x.rows, x.pitch}, x.row.count, x.row.stride};
  }
  static Tile reversed(const Tile& x) {
    return {{x.row[x.row.count - 1], x.row.count, -x.row.stride}, x.rows, x.pitch};
  }
  static Tile last_column(const Tile& x) { return {{x.row[x.row.count - 1], 1}, x.rows, x.pitch}; }

  void change(Tile (*how)(const Tile&)) {
    words_ = how(words_);
    places_ = how(places_);
  }

  Tile words_;
  Tile places_;
};

/// The block that has this address. An array's last one may be short.
Run block_at(Index address, Index block, const Array& array) {
  const Index first = address / block * block;
  return {first, std::min(block, array.size() - first)};
}

bool fill(std::span<const Share> shares, Run block) {
  Index reach = block.first;
  for (const Share& share : shares) {
    if (share.address <= reach) reach = std::max(reach, share.address + share.places.count);
  }
  return reach == block.first + block.count;
}

void copy_words(const std::byte* from, Run sources, std::byte* to, Run targets, std::size_t bytes) {
  const Index together = sources.stride == 1 && targets.stride == 1 ? sources.count : 1;
  for (Index k = 0; k < sources.count; k += together) {
    std::memcpy(to + static_cast<std::size_t>(targets[k]) * bytes,
                from + static_cast<std::size_t>(sources[k]) * bytes,
                static_cast<std::size_t>(together) * bytes);
  }
}

/// Whether the rows are whole blocks, which can go straight to their places.
bool goes_straight(const Tile& words, const Tile& places, Index block) {
  const Run& row = words.row;
  return row.stride == 1 && row.first % block == 0 && row.count % block == 0 &&
         (words.rows == 1 || (words.pitch % block == 0 && words.pitch >= row.count)) &&
         places.row.first == 0 && places.row.stride == 1 &&
         (words.rows == 1 || places.pitch == row.count);
}

}  // namespace

void Machine::read_words(const Array& array, const Tile& words, Buffer& buffer, const Tile& places,
                         Buffer& spare) {
  if (!check_words(array, words, buffer, places, spare)) return;
  if (goes_straight(words, places, block_)) return read_tile(array, words, buffer);
  Shares(words, places, false)
      .by_blocks(*array.extent_, block_, [&](std::span<const Share> shares) {
        const Run block = block_at(shares[0].address, block_, array);
        read(array, block, spare);
        for (const auto& [address, to] : shares)
          copy_words(spare.data(), {address - block.first, to.count}, buffer.data(), to,
                     array.word_bytes());
      });
}

void Machine::write_words(Array& array, const Tile& words, const Buffer& buffer, const Tile& places,
                          Buffer& spare) {
  if (!check_words(array, words, buffer, places, spare)) return;
  if (goes_straight(words, places, block_)) return write_tile(array, words, buffer);
  Shares(words, places, true).by_blocks(*array.extent_, block_, [&](std::span<const Share> shares) {
    const Run block = block_at(shares[0].address, block_, array);
    if (!fill(shares, block) || (block.count == 1 && block_ > 1)) read(array, block, spare);
    for (const auto& [address, from] : shares)
      copy_words(buffer.data(), from, spare.data(), {address - block.first, from.count},
                 array.word_bytes());
    write(array, block, spare);
  });
}

}  // namespace tandem::em
