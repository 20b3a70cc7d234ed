#include <tandem/em/stores/nameless_file.hpp>
#include <tandem/experiments/catalogue/disk_folder.hpp>
#include <tandem/experiments/formats/matrices/matrix_entries.hpp>
#include <tandem/experiments/problems/matrix_on_disk.hpp>
#include <tandem/tcu/instructions/interruption.hpp>

#include <algorithm>

namespace tandem::experiments {

using tcu::Index, tcu::Range;

namespace detail {

/// An array in a file, zero at first, which is written through a window.
template <tcu::Word T>
class WordFile {
 public:
  WordFile(const std::string& folder, Index words, Index window)
      : file_(in_disk_folder([&] { return std::make_unique<em::detail::NamelessFile>(folder); })),
        words_(words),
        width_(window) {
    file_->extend(tcu::exact_product(words, Index{sizeof(T)}));
  }

  /// It lasts until the next call.
  T& operator[](Index at) {
    if (at < first_ || at >= first_ + std::ssize(window_)) {
      tcu::detail::checkpoint();
      save();
      first_ = at / width_ * width_;
      window_.resize(static_cast<std::size_t>(std::min(width_, words_ - first_)));
      read(first_, window_);
    }
    return window_[static_cast<std::size_t>(at - first_)];
  }
  void finish() {
    save();
    window_ = std::vector<T>();
  }

  void read(Index first, std::span<T> words) const {
    file_->read(first * Index{sizeof(T)}, std::as_writable_bytes(words));
  }

 private:
  void save() const { file_->write(first_ * Index{sizeof(T)}, std::as_bytes(std::span(window_))); }

  std::unique_ptr<em::detail::NamelessFile> file_;
  Index words_;
  Index width_;
  Index first_ = 0;
  std::vector<T> window_;
};

/// Each entry is written in the order in which it comes. So a file that goes down the columns fills
/// an array by columns, and its mirror image, if it has one, another by rows.
template <tcu::Word T>
class DiskMatrix {
 public:
  DiskMatrix(MatrixReader& reader, const std::string& folder, Index panel_words)
      : shape_(reader.header().shape), panel_words_(panel_words) {
    const MatrixReader::Header& header = reader.header();
    const bool is_mirrored = header.symmetry != MatrixReader::Symmetry::general;
    const Index words = tcu::exact_product(shape_.rows, shape_.cols);
    const Index window = header.layout == MatrixReader::Layout::array ? 1 << 12 : 1 << 6;
    const bool by_columns = header.by_columns && shape_.rows > 1 && shape_.cols > 1;
    if (by_columns) by_columns_.emplace(folder, words, window);
    if (!by_columns || is_mirrored) by_rows_.emplace(folder, words, window);
    read_cells<T>(reader, [&](Index row, Index col) -> T& {
      return by_columns && (!is_mirrored || row >= col) ? (*by_columns_)[col * shape_.rows + row]
                                                        : (*by_rows_)[row * shape_.cols + col];
    });
    if (by_columns_) by_columns_->finish();
    if (by_rows_) by_rows_->finish();
  }

  T entry(Index row, Index col) {
    if (row < rows_.begin || row >= rows_.end || col < cols_.begin || col >= cols_.end)
      load_panel(row, col);
    return in_panel(row, col);
  }

 private:
  T& in_panel(Index row, Index col) {
    return panel_[static_cast<std::size_t>((row - rows_.begin) * cols_.size() + col - cols_.begin)];
  }

  void load_panel(Index row, Index col) {
    tcu::detail::checkpoint();
    const Index width = std::min(shape_.cols, panel_words_);
    const Range rows{row, std::min(shape_.rows, row + panel_words_ / width)};
    cols_ = {col / width * width, std::min(shape_.cols, (col / width + 1) * width)};
    rows_ = {row, row};  // Nothing is in it if reading fails.
    panel_.resize(static_cast<std::size_t>(rows.size() * cols_.size()));
    if (by_rows_) by_rows_->read(row * shape_.cols + cols_.begin, panel_);
    if (by_columns_) load_columns(rows);
    rows_ = rows;
  }

  /// Short columns are read several at a time, and whole.
  void load_columns(Range rows) {
    constexpr Index short_column = 256;
    const Index together = shape_.rows <= short_column ? 16 * short_column / shape_.rows : 1;
    std::vector<T> words;
    for (Index first = cols_.begin; first < cols_.end; first += together) {
      const Index count = std::min(together, cols_.end - first);
      words.resize(static_cast<std::size_t>((count - 1) * shape_.rows + rows.size()));
      by_columns_->read(first * shape_.rows + rows.begin, words);
      for (Index j = 0; j < count; ++j) {
        for (Index i = by_rows_ ? std::max(rows.begin, first + j) : rows.begin; i < rows.end; ++i)
          in_panel(i, first + j) =
              words[static_cast<std::size_t>(j * shape_.rows + i - rows.begin)];
      }
    }
  }

  tcu::Shape shape_;
  Index panel_words_;
  std::optional<WordFile<T>> by_rows_;
  std::optional<WordFile<T>> by_columns_;
  /// Whole rows, or a part of one.
  Range rows_;
  Range cols_;
  std::vector<T> panel_;
};

}  // namespace detail

template <tcu::Word T>
HostMatrix<T> matrix_on_disk(MatrixReader& reader, const std::string& folder, double panel_bytes) {
  const auto words = static_cast<Index>(std::clamp(panel_bytes, 0x1p13, 0x1p26) / sizeof(T));
  return {reader.header().shape,
          [matrix = std::make_shared<detail::DiskMatrix<T>>(reader, folder, words)](
              Index row, Index col) { return matrix->entry(row, col); }};
}

template HostMatrix<float> matrix_on_disk(MatrixReader&, const std::string&, double);
template HostMatrix<double> matrix_on_disk(MatrixReader&, const std::string&, double);
template HostMatrix<tcu::Complex> matrix_on_disk(MatrixReader&, const std::string&, double);
template HostMatrix<tcu::Integer> matrix_on_disk(MatrixReader&, const std::string&, double);

}  // namespace tandem::experiments
