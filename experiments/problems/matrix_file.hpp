// Where a numerical problem gets its matrices and vectors: from a file, or from the seed.
#pragma once

#include <tandem/experiments/catalogue/request.hpp>
#include <tandem/experiments/formats/matrices/matrix_entry.hpp>
#include <tandem/experiments/problems/host_matrix.hpp>
#include <tandem/experiments/problems/random_entries.hpp>

#include <memory>
#include <string>
#include <vector>

namespace tandem::experiments {

/// A file of any format for matrices. Only its header has been read, so that it can be refused
/// before its entries take memory. Whatever is wrong with it throws InputError.
class MatrixFile {
 public:
  /// The request's file with this number.
  MatrixFile(const Request& request, std::size_t number);
  /// The same, but a .npy file may have any number of dimensions. As a matrix, its last dimension
  /// numbers the columns, and the others the rows.
  [[nodiscard]] static MatrixFile of_tensor(const Request& request, std::size_t number);

  [[nodiscard]] const std::string& path() const;
  [[nodiscard]] tcu::Shape shape() const;
  /// Those of a .npy file. Other formats do not say how many dimensions they mean.
  [[nodiscard]] std::optional<std::vector<tcu::Index>> sides() const;
  /// The narrowest word that holds its values.
  [[nodiscard]] tcu::WordType word() const;
  /// Throws an InputError, which calls it `role`, unless it is one row or one column.
  [[nodiscard]] tcu::Index vector_length(std::string_view role) const;
  /// Where one column would do too: throws an InputError if its two might be one.
  void refuse_decimal_commas() const;

  /// Each reads the entries, once, and adds a line to `notes`. When the request only counts, they
  /// are checked and not kept. If they will be taken `by_rows` and the request is only on disk, a
  /// large matrix is kept there.
  template <tcu::Word T>
  [[nodiscard]] HostMatrix<T> dense(const Request& request, std::vector<std::string>& notes,
                                    bool by_rows = false);
  /// Its non-zeros, row by row.
  template <tcu::Word T>
  [[nodiscard]] std::vector<MatrixEntry<T>> sparse(std::vector<std::string>& notes);

 private:
  struct Open;
  explicit MatrixFile(std::shared_ptr<Open> open) : open_(std::move(open)) {}

  std::shared_ptr<Open> open_;
};

/// A matrix of RandomEntries from the request's seed. Each input takes a `stream` of its own.
template <tcu::Word T>
[[nodiscard]] HostMatrix<T> random_matrix(const Request& request, tcu::Shape shape,
                                          std::uint64_t stream) {
  const RandomEntries entries(request.seed, stream);
  return {shape, [entries](tcu::Index i, tcu::Index j) { return entries.word<T>(i, j); },
          [entries](tcu::Index i, std::span<T> words) {
            const RandomEntries own =
                entries;  // No store can change it, so the row is hashed once.
            for (std::size_t j = 0; j < words.size(); ++j)
              words[j] = own.word<T>(i, static_cast<tcu::Index>(j));
          }};
}

}  // namespace tandem::experiments
