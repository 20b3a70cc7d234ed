// A native I/O algorithm, on tandem::em alone: the multiway merge sort of Aggarwal and Vitter.
// Each pass reads and writes every block once.
#include <tandem/em/machine.hpp>

#include <algorithm>
#include <iostream>
#include <numeric>
#include <random>
#include <vector>

using namespace tandem::em;
using Key = std::int64_t;

/// What is left of a sorted run, with the block of its least key in internal memory.
struct Cursor {
  Buffer block;
  Index next;
  Index end;

  Key& key() { return block.as<Key>()[static_cast<std::size_t>(next % block.size())]; }
  void load(Machine& io, const Array& from) {
    io.read(from, {next, std::min(io.block(), end - next)}, block);
  }
};

/// Merges the runs of `length` keys between `first` and `end`.
void merge(Machine& io, const Array& from, Array& to, Index first, Index end, Index length) {
  std::vector<Cursor> runs;
  for (Index start = first; start < end; start += length) {
    runs.push_back({io.reserve(io.block()), start, std::min(start + length, end)});
    runs.back().load(io, from);
  }
  for (Cursor out{io.reserve(io.block()), first, end}; out.next < end;) {
    // Computing in internal memory is free.
    const auto least = std::min_element(runs.begin(), runs.end(),
                                        [](Cursor& x, Cursor& y) { return x.key() < y.key(); });
    out.key() = least->key();
    if (++least->next == least->end) {
      runs.erase(least);
    } else if (least->next % io.block() == 0) {
      least->load(io, from);
    }
    const Index filled = out.next++ % io.block() + 1;
    if (filled == io.block() || out.next == end)
      io.write(to, {out.next - filled, filled}, out.block);
  }
}

/// M must be a multiple of B, and at least 3B.
void merge_sort(Machine& io, Array& keys) {
  const Index n = keys.size();
  for (Index first = 0; first < n; first += io.memory()) {
    const Run run{first, std::min(io.memory(), n - first)};
    Buffer buffer = io.reserve(run.count);
    io.read(keys, run, buffer);
    std::ranges::sort(buffer.as<Key>());
    io.write(keys, run, buffer);
  }
  Array merged = io.allocate<Key>(n);
  const Index ways = io.memory() / io.block() - 1;
  for (Index length = io.memory(); length < n; length *= ways) {
    for (Index first = 0; first < n; first += length * ways)
      merge(io, keys, merged, first, std::min(first + length * ways, n), length);
    std::swap(keys, merged);
  }
}

int main() {
  constexpr Index n = 100'000;
  std::vector<Key> sorted(n);
  std::iota(sorted.begin(), sorted.end(), 0);
  std::vector<Key> words = sorted;
  std::shuffle(words.begin(), words.end(), std::mt19937(1));

  Machine io({.memory = 1024, .block = 64});
  Array keys = io.allocate<Key>(n);
  io.place(keys, {0, n}, std::as_bytes(std::span(words)));
  merge_sort(io, keys);
  io.inspect(keys, {0, n}, std::as_writable_bytes(std::span(words)));

  std::cout << (words == sorted ? "sorted " : "FAILED to sort ") << n << " keys in "
            << io.cost().ios() << " I/Os, holding at most " << io.peak_words() << " words\n";
  return words == sorted ? 0 : 1;
}
