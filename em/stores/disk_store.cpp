#include <tandem/em/stores/address_space.hpp>
#include <tandem/em/stores/block_window.hpp>
#include <tandem/em/stores/disk_store.hpp>
#include <tandem/em/stores/requests.hpp>
#include <tandem/em/stores/tile_guess.hpp>

#include <algorithm>
#include <limits>
#include <vector>

namespace tandem::em {

using detail::FileLayout, detail::page_bytes, detail::Stretch;

class DiskStore::File {
 public:
  /// Of what is moved at a time outside the model.
  static constexpr Index piece_bytes = 1 << 18;

  File(const std::filesystem::path& folder, const DiskOptions& options)
      : file(folder),
        direct(options.direct && file.can_be_direct()),
        most_bytes(std::max(options.buffer_bytes / 4, page_bytes)),
        requests(file, direct, options.buffer_bytes) {}

  /// The offset of `bytes` fresh bytes.
  Index take(Index bytes) {
    requests.drain();
    const Index offset = offsets.take(bytes);
    try {
      file.extend(offset + bytes);
      for (Index done = 0; done < bytes; done += piece_bytes) {
        const std::span<std::byte> fresh = piece(std::min(bytes - done, piece_bytes));
        std::ranges::fill(fresh, fresh_byte);
        file.write(offset + done, fresh);
      }
    } catch (...) {
      offsets.give_back(offset, bytes);
      throw;
    }
    return offset;
  }

  [[nodiscard]] std::span<std::byte> piece(Index bytes) {
    piece_.resize(std::max(piece_.size(), static_cast<std::size_t>(bytes)));
    return std::span(piece_).first(static_cast<std::size_t>(bytes));
  }

  detail::NamelessFile file;
  bool direct;
  /// Of one request.
  Index most_bytes;
  detail::Requests requests;
  detail::AddressSpace offsets;
  /// The bytes of the transfers, less those that were asked of `requests` for them.
  Volume saved;

 private:
  std::vector<std::byte> piece_;
};

class DiskStore::FileExtent final : public Extent {
 public:
  FileExtent(File& disk, const FileLayout& layout)
      : disk_(disk), layout_(layout), offset_(disk.take(layout.bytes())) {}
  FileExtent(const FileExtent&) = delete;
  FileExtent& operator=(const FileExtent&) = delete;
  ~FileExtent() override { disk_.offsets.give_back(offset_, layout_.bytes()); }

  void read(Run run, std::byte* words) override {
    const Index size = layout_.word_bytes();
    if (const std::byte* const block = in_window(run, false)) {
      std::copy_n(block, run.count * size, words);
      disk_.saved.read += run.count * size;
    } else if (run.stride == 0) {
      // A broadcast would otherwise take a request for each copy of its word.
      read_tile({{run.first, 1}, 1}, words, 0);
      for (Index done = size; done < run.count * size; done *= 2)
        std::copy_n(words, std::min(done, run.count * size - done), words + done);
      disk_.saved.read += (run.count - 1) * size;
    } else {
      read_tile({run, 1}, words, 0);
    }
  }
  void write(const std::byte* words, Run run) override {
    std::byte* const block = in_window(run, true);
    if (block == nullptr) return write_tile(words, {run, 1}, 0);
    std::copy_n(words, run.count * layout_.word_bytes(), block);
    disk_.saved.written += run.count * layout_.word_bytes();
  }

  void read_tile(const Tile& tile, std::byte* words, Index row_bytes) override {
    // Past a window's narrow margins it is quicker to read on than to ask again.
    const Index gap = window_ ? page_bytes : 0;
    as_requests(tile, row_bytes, gap, [&](const Stretch& x) { disk_.requests.read(x, words); });
    if (tile.rows * tile.row.count * layout_.word_bytes() < disk_.requests.least_queued()) return;
    const std::optional<Tile> next = guess_.after(tile);
    if (!next || !lies_inside(*next)) return;
    as_requests(*next, row_bytes, gap, [&](const Stretch& x) {
      // What the page cache has would only be copied once more.
      if (disk_.direct || disk_.file.would_wait_for(x.offset + x.bytes / 2))
        disk_.requests.read_ahead(x);
    });
  }
  void write_tile(const std::byte* words, const Tile& tile, Index row_bytes) override {
    as_requests(tile, row_bytes, 0, [&](const Stretch& x) { disk_.requests.write(x, words); });
  }

  void in_blocks(const Tile& words, Index block, const std::function<void()>& transfers) override {
    window_.emplace(words, block, layout_.words(), File::piece_bytes / layout_.word_bytes(),
                    [this](const Tile& rows, bool writes) { move_window(rows, writes); });
    try {
      transfers();
      window_->finish();
    } catch (...) {
      window_.reset();
      throw;
    }
    window_.reset();
  }

  void inspect(Run run, std::byte* words) override {
    outside_the_model(run, [&](const Stretch& x, std::span<std::byte> image) {
      disk_.file.read(x.offset, image);
      x.copy_out(image.data(), x.offset, words);
    });
  }
  void place(const std::byte* words, Run run) override {
    outside_the_model(run, [&](const Stretch& x, std::span<std::byte> image) {
      if (x.used < x.bytes) disk_.file.read(x.offset, image);
      x.copy_in(image.data(), x.offset, words);
      disk_.file.write(x.offset, image);
    });
  }

 private:
  /// A direct file moves whole pages in any case.
  void as_requests(const Tile& tile, Index row_bytes, Index widest_gap,
                   const std::function<void(const Stretch&)>& visit) const {
    layout_.for_each_stretch(tile, row_bytes,
                             {offset_, disk_.most_bytes, disk_.direct ? page_bytes : widest_gap},
                             visit);
  }

  [[nodiscard]] std::byte* in_window(Run block, bool writes) {
    const Index at = window_ ? window_->find(block, writes) : -1;
    return at < 0 ? nullptr : disk_.piece(File::piece_bytes).data() + at * layout_.word_bytes();
  }

  void move_window(Tile rows, bool writes) {
    if (rows.pitch == rows.row.count) rows = {{rows.row.first, rows.rows * rows.pitch}, 1};
    std::byte* const image = disk_.piece(File::piece_bytes).data();
    const Index row_bytes = rows.row.count * layout_.word_bytes();
    writes ? write_tile(image, rows, row_bytes) : read_tile(rows, image, row_bytes);
    (writes ? disk_.saved.written : disk_.saved.read) -= rows.rows * row_bytes;
  }

  /// These go through the page cache, and not through STXXL, whose counters are for the transfers.
  void outside_the_model(Run run, const auto& move) {
    disk_.requests.drain();
    layout_.for_each_stretch({run, 1}, 0, {offset_, File::piece_bytes, page_bytes / 2},
                             [&](const Stretch& x) { move(x, disk_.piece(x.bytes)); });
  }

  [[nodiscard]] bool lies_inside(const Tile& tile) const {
    const Run last = tile[tile.rows - 1];
    const auto [least, most] =
        std::minmax({tile.row.first, tile.row[last.count - 1], last.first, last[last.count - 1]});
    return least >= 0 && most < layout_.words();
  }

  File& disk_;
  FileLayout layout_;
  Index offset_;
  detail::TileGuess guess_;
  std::optional<detail::BlockWindow> window_;
};

DiskStore::DiskStore(const std::filesystem::path& folder, const DiskOptions& options)
    : file_(std::make_unique<File>(folder, options)) {}

DiskStore::~DiskStore() = default;

std::unique_ptr<Extent> DiskStore::allocate(Index words, std::size_t word_bytes) {
  return allocate_matrix(1, words, word_bytes, 0);
}

std::unique_ptr<Extent> DiskStore::allocate_matrix(Index rows, Index cols, std::size_t word_bytes,
                                                   Index side) {
  const auto bytes = static_cast<Index>(word_bytes);
  if (rows * cols > std::numeric_limits<Index>::max() / 4 / bytes)
    file_->file.fail("extend", ENOSPC);
  return std::make_unique<FileExtent>(*file_, FileLayout(rows, cols, bytes, side));
}

void DiskStore::settle() {
  file_->requests.drain();
  file_->requests.free_buffers();
  if (file_->direct) file_->file.leave_cache();
}

DiskTraffic DiskStore::traffic() const {
  file_->requests.drain();
  return file_->requests.traffic();
}

Volume DiskStore::counted() const {
  const Volume all = traffic().bytes;
  const Volume surplus = file_->requests.surplus();
  return {all.read - surplus.read + file_->saved.read,
          all.written - surplus.written + file_->saved.written};
}

}  // namespace tandem::em
