#include <tandem/em/machine.hpp>
#include <tandem/em/stores/disk_store.hpp>

#include "fixtures/folder.hpp"
#include "fixtures/property.hpp"

#include <gmock/gmock.h>

#include <numeric>

namespace tandem::em {
namespace {

using test::pick;

/// A machine on disk with one matrix, whose words count from 0.
struct MatrixInAFile {
  MatrixInAFile(Index rows, Index cols, Index side, const DiskOptions& options = {},
                Index block = 1)
      : words(rows * cols) {
    auto owned = std::make_unique<DiskStore>(folder.path(""), options);
    store = owned.get();
    io.emplace(Parameters{.memory = 1 << 20, .block = block}, std::move(owned));
    array = io->allocate_matrix(rows, cols, sizeof(Index), side);
    std::iota(words.begin(), words.end(), 0);
    io->place(array, {0, rows * cols}, std::as_bytes(std::span(words)));
  }

  /// Whether the tile has the host's words. If it `changes`, they are negated in both places.
  bool visit(const Tile& tile, bool changes) {
    Buffer buffer = io->reserve(tile.rows * tile.row.count);
    Buffer spare = io->reserve(io->block());
    const Tile places{{0, tile.row.count}, tile.rows, tile.row.count};
    io->block() == 1 ? io->read_tile(array, tile, buffer)
                     : io->read_words(array, tile, buffer, places, spare);
    Index* found = buffer.as<Index>().data();
    bool agree = true;
    for (Index i = 0; i < tile.rows; ++i) {
      for (Index j = 0; j < tile.row.count; ++j, ++found) {
        agree = agree && *found == words[tile[i][j]];
        if (changes) words[tile[i][j]] = *found *= -1;
      }
    }
    if (changes && io->block() == 1) io->write_tile(array, tile, buffer);
    if (changes && io->block() > 1) io->write_words(array, tile, buffer, places, spare);
    return agree;
  }

  test::Folder folder;
  std::vector<Index> words;
  DiskStore* store;
  std::optional<Machine> io;
  Array array;
};

RC_GTEST_PROP(DiskStore, GivesBackWhatWasWrittenWhateverItsLayoutAndBuffers, ()) {
  const Index rows = pick(1, 40);
  const Index cols = pick(1, 100);
  MatrixInAFile disk(rows, cols, pick(0, 20),
                     {.direct = pick(0, 3) == 0, .buffer_bytes = Index{1} << pick(0, 18)},
                     pick(0, 1) == 0 ? 1 : pick(2, 24));
  for (int round = 0; round < 3; ++round) {
    const Index height = pick(1, rows);
    const Index width = pick(1, cols);
    for (Index top = 0; top + height <= rows; top += pick(1, 20)) {
      const Index first = top * cols + pick(0, cols - width);
      const std::array<Tile, 3> tiles{{{{first, width}, height, cols},
                                       {{first, height, cols}, width, 1},
                                       {{first + width - 1, width, -1}, height, cols}}};
      RC_ASSERT(disk.visit(tiles.at(pick(0, 2)), pick(0, 1) == 0));
    }
  }
  RC_ASSERT(disk.visit({{0, rows * cols}, 1}, false));
  RC_ASSERT(disk.store->counted() == disk.io->volume());
}

TEST(DiskStore, ATileIsOneRequestWhichIsReadAheadAndWrittenBehind) {
  constexpr Index side = 200;
  for (const bool direct : {false, true}) {
    MatrixInAFile disk(side, 6 * side, side, {.direct = direct});
    for (Index left = 0; left < 6 * side; left += side)
      EXPECT_TRUE(disk.visit({{left, side}, side, 6 * side}, true));
    const DiskTraffic traffic = disk.store->traffic();
    EXPECT_EQ(traffic.requests, 12);
    // The third tile confirms the step. What the page cache has is not read ahead.
    EXPECT_EQ(traffic.read_ahead, traffic.direct ? 3 : 0);
    EXPECT_EQ(traffic.written_behind, 6);
    // A tile is padded to whole pages.
    EXPECT_EQ(traffic.bytes.written, 6 * 79 * 4096);
    EXPECT_EQ(disk.store->counted(), (Volume{6 * side * side * 8, 6 * side * side * 8}));
  }
}

TEST(DiskStore, TheBlocksOfATileShareTheirRequestsThoughItsRowsStartInsideThem) {
  constexpr Index side = 100;
  constexpr Index cols = 7 * side + 1;
  MatrixInAFile disk(3 * side, cols, side, {}, 8);
  EXPECT_TRUE(disk.visit({{side * cols + side, side}, side, cols}, false));
  EXPECT_GT(disk.io->cost().reads, side * side / 8);
  EXPECT_EQ(disk.store->traffic().requests, 1);  // With its margins in the tiles beside it.
  // These are larger than the window.
  EXPECT_TRUE(disk.visit({{3, 6 * side}, 3 * side, cols}, true));
  EXPECT_TRUE(disk.visit({{5, 3 * side * cols - 5}, 1}, true));
  EXPECT_TRUE(disk.visit({{0, 3 * side * cols}, 1}, false));
  EXPECT_EQ(disk.store->counted(), disk.io->volume());
}

TEST(DiskStore, AWordThatATransferRepeatsIsFetchedOnce) {
  MatrixInAFile disk(4, 8, 2);
  Buffer copies = disk.io->reserve(11);
  disk.io->read(disk.array, {21, 11, 0}, copies);
  EXPECT_THAT(std::vector(copies.as<Index>().begin(), copies.as<Index>().begin() + 11),
              testing::Each(21));
  EXPECT_EQ(disk.io->cost().reads, 11);
  EXPECT_EQ(disk.store->traffic().bytes.read, 8);
  EXPECT_EQ(disk.store->counted().read, 88);
}

TEST(DiskStore, ATileThatIsWrittenAfterItWasReadAheadIsReadAgain) {
  constexpr Index side = 200;
  MatrixInAFile disk(side, 5 * side, side, {.direct = true});
  if (!disk.store->traffic().direct) GTEST_SKIP() << "this file system has no direct files";
  const auto tile = [](Index k) { return Tile{{k * side, side}, side, 5 * side}; };
  for (Index k = 0; k < 3; ++k) EXPECT_TRUE(disk.visit(tile(k), false));
  EXPECT_TRUE(disk.visit({{3 * side + 7, 1}, 1}, true));
  EXPECT_TRUE(disk.visit(tile(3), false));
  EXPECT_GT(disk.store->traffic().bytes.read, 5 * side * side * 8);
  EXPECT_EQ(disk.store->counted(), disk.io->volume());
}

}  // namespace
}  // namespace tandem::em
