#include <tandem/em/stores/file_layout.hpp>

#include <algorithm>
#include <cstring>

namespace tandem::em::detail {
namespace {

bool is_packed(const Tile& places) {
  return (places.row.stride == 1 || places.row.count == 1) &&
         (places.rows == 1 || places.pitch == places.row.count);
}

Tile corner_of(const Tile& places, Index row, Index col, Index rows, Index cols) {
  return {{places[row][col], cols, places.row.stride}, rows, places.pitch};
}

/// Calls `copy(byte in the file, byte in memory, bytes)`.
template <class Copy>
void for_each_copy(const Stretch& stretch, const Copy& copy) {
  const Index size = stretch.word_bytes;
  for (auto [offset, places] : stretch.parts) {
    if (is_packed(places)) places = {{places.row.first, places.rows * places.row.count}, 1};
    const Index together = places.row.stride == 1 ? places.row.count : 1;
    for (Index i = 0; i < places.rows; ++i) {
      for (Index j = 0; j < places.row.count; j += together, offset += together * size)
        copy(offset, places[i][j] * size, static_cast<std::size_t>(together * size));
    }
  }
}

}  // namespace

bool Stretch::is_straight() const { return parts.size() == 1 && is_packed(parts[0].places); }

void Stretch::copy_out(const std::byte* image, Index first, std::byte* words) const {
  for_each_copy(*this, [&](Index in_file, Index in_memory, std::size_t size) {
    std::memcpy(words + in_memory, image + (in_file - first), size);
  });
}

void Stretch::copy_in(std::byte* image, Index first, const std::byte* words) const {
  for_each_copy(*this, [&](Index in_file, Index in_memory, std::size_t size) {
    std::memcpy(image + (in_file - first), words + in_memory, size);
  });
}

/// Collects parts, and hands on each stretch when the next part does not belong to it.
class FileLayout::Joiner {
 public:
  Joiner(Index word_bytes, const Joining& joining, const std::function<void(const Stretch&)>& visit)
      : joining_(joining), visit_(visit), stretch_{.word_bytes = word_bytes} {}

  /// `offset` counts from the array's start.
  void add(Index offset, const Tile& places, Index padding) {
    const Index most = std::max<Index>(joining_.most_bytes / stretch_.word_bytes, 1);
    const Index cols = std::min(places.row.count, most);
    const Index rows = std::min(places.rows, most / cols);
    for (Index i = 0; i < places.rows; i += rows) {
      for (Index j = 0; j < places.row.count; j += cols) {
        const Tile piece = corner_of(places, i, j, std::min(rows, places.rows - i),
                                     std::min(cols, places.row.count - j));
        join({joining_.start + offset + (i * places.row.count + j) * stretch_.word_bytes, piece});
      }
    }
    stretch_.padding += padding;
    last_padding_ = padding;
  }

  void finish() {
    if (!stretch_.parts.empty()) visit_(stretch_);
    stretch_.parts.clear();
    stretch_.used = stretch_.padding = 0;
  }

 private:
  void join(const Part& part) {
    constexpr std::size_t most_parts = 2048;
    const Index words = part.places.rows * part.places.row.count;
    const Index end = part.offset + words * stretch_.word_bytes;
    const Index gap = part.offset - stretch_.offset - stretch_.bytes;
    if (gap < 0 || gap > std::max(joining_.widest_gap, last_padding_) ||
        end - stretch_.offset > joining_.most_bytes || stretch_.parts.size() == most_parts)
      finish();
    if (stretch_.parts.empty()) stretch_.offset = part.offset;
    const Index so_far = stretch_.used / stretch_.word_bytes;
    if (gap == 0 && stretch_.is_straight() && is_packed(part.places) &&
        stretch_.parts[0].places.row.first + so_far == part.places.row.first) {
      stretch_.parts[0].places = {{stretch_.parts[0].places.row.first, so_far + words}, 1};
    } else {
      stretch_.parts.push_back(part);
    }
    stretch_.bytes = end - stretch_.offset;
    stretch_.used += end - part.offset;
    last_padding_ = 0;
  }

  const Joining& joining_;
  const std::function<void(const Stretch&)>& visit_;
  Stretch stretch_;
  Index last_padding_ = 0;
};

FileLayout::FileLayout(Index rows, Index cols, Index word_bytes, Index side)
    : rows_(rows), cols_(cols), word_bytes_(word_bytes), side_(side) {
  if (side < 2 || cols <= side || rows <= 1) {
    side_ = cols_ = std::max<Index>(rows * cols, 1);
    rows_ = std::min<Index>(rows * cols, 1);
  }
  // The padding then adds a sixteenth at most.
  pads_ = std::min(rows_, side_) * side_ * word_bytes >= 16 * page_bytes;
}

Index FileLayout::slot_bytes(Index rows, Index cols) const {
  return pads_ ? in_whole_pages(rows * cols * word_bytes_) : rows * cols * word_bytes_;
}

Index FileLayout::band_bytes(Index rows) const {
  return cols_ / side_ * slot_bytes(rows, side_) + slot_bytes(rows, cols_ % side_);
}

Index FileLayout::bytes() const {
  return in_whole_pages(rows_ / side_ * band_bytes(std::min(side_, rows_)) +
                        band_bytes(rows_ % side_));
}

void FileLayout::add_submatrix(Index first, const Tile& places, Joiner& joiner) const {
  const Index top = first / cols_;
  const Index left = first % cols_;
  for (Index i = 0, rows = 0; i < places.rows; i += rows) {
    const Index band = (top + i) / side_;
    const Index height = std::min(side_, rows_ - band * side_);
    const Index row = (top + i) % side_;
    rows = std::min(height - row, places.rows - i);
    for (Index j = 0, cols = 0; j < places.row.count; j += cols) {
      const Index tile = (left + j) / side_;
      const Index width = std::min(side_, cols_ - tile * side_);
      const Index col = (left + j) % side_;
      cols = std::min(width - col, places.row.count - j);
      const Index slot =
          band * band_bytes(std::min(side_, rows_)) + tile * slot_bytes(height, side_);
      const Index together = cols == width ? rows : 1;
      const Index padding = slot_bytes(height, width) - height * width * word_bytes_;
      for (Index k = 0; k < rows; k += together) {
        const bool ends_it = row + k + together == height && col + cols == width;
        joiner.add(slot + ((row + k) * width + col) * word_bytes_,
                   corner_of(places, i + k, j, together, cols), ends_it ? padding : 0);
      }
    }
  }
}

void FileLayout::for_each_stretch(const Tile& tile, Index row_bytes, const Joining& joining,
                                  const std::function<void(const Stretch&)>& visit) const {
  Joiner joiner(word_bytes_, joining, visit);
  const auto [first, count, stride] = tile.row;
  const Index pitch = row_bytes / word_bytes_;
  const auto is_submatrix = [&, left = first % cols_](Index rows, Index down, Index cols,
                                                      Index across) {
    return (rows == 1 || down == cols_) && (cols == 1 || across == 1) && left + cols <= cols_;
  };
  if (is_submatrix(tile.rows, tile.pitch, count, stride)) {
    add_submatrix(first, {{0, count}, tile.rows, pitch}, joiner);
  } else if (is_submatrix(count, stride, tile.rows, tile.pitch)) {
    add_submatrix(first, {{0, tile.rows, pitch}, count, 1}, joiner);
  } else if (stride == 1 && (tile.rows == 1 || (tile.pitch == cols_ && count <= cols_))) {
    // Its rows run on into the next ones of the matrix.
    const Index head = cols_ - first % cols_;
    const Index whole = (count - head) / cols_;
    const Index done = head + whole * cols_;
    add_submatrix(first, {{0, head}, tile.rows, pitch}, joiner);
    add_submatrix(first + head, {{head, cols_}, whole, cols_}, joiner);
    add_submatrix(first + done, {{done, count - done}, done < count ? tile.rows : 0, pitch},
                  joiner);
  } else {
    for (Index i = 0; i < tile.rows; ++i) {
      for (Index j = 0, words = 0; j < count; j += words) {
        words = stride == 1 ? std::min(count - j, cols_ - tile[i][j] % cols_) : 1;
        add_submatrix(tile[i][j], {{i * pitch + j, words}, 1}, joiner);
      }
    }
  }
  joiner.finish();
}

}  // namespace tandem::em::detail
