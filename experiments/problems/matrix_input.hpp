// Where the numerical problems get their matrices and vectors: from a file, or from the seed.
#pragma once

#include <tandem/experiments/formats/matrices/matrix_entries.hpp>
#include <tandem/experiments/problems/host_matrix.hpp>
#include <tandem/experiments/problems/matrix_product.hpp>
#include <tandem/experiments/problems/random_entries.hpp>

#include <optional>
#include <string>
#include <vector>

namespace tandem::experiments {

/// A file whose header has been read, so that it can be refused before its entries take memory.
class MatrixFile {
 public:
  /// The request's file with this number.
  MatrixFile(const Request& request, std::size_t number)
      : file_(load(request.files.at(number), request.memory_limit), request.reading),
        reader_(file_.reader()) {}

  [[nodiscard]] const std::string& path() const { return file_.path(); }
  [[nodiscard]] tcu::Shape shape() const { return reader_.header().shape; }
  /// The narrowest word that holds its values.
  [[nodiscard]] tcu::WordType word() const { return natural_word(reader_.header()); }
  /// Throws an InputError, which calls it `role`, unless it is one row or one column.
  [[nodiscard]] tcu::Index vector_length(std::string_view role) const;
  /// Where one column would do too: throws an InputError if its two might be one.
  void refuse_decimal_commas() const;

  /// Each reads the entries, once, and adds a line to `notes`. When the request only counts, they
  /// are checked and not kept.
  template <tcu::Word T>
  [[nodiscard]] HostMatrix<T> dense(const Request& request, std::vector<std::string>& notes) {
    note(tcu::word_type_of<T>, notes);
    if (!request.count_only)
      return HostMatrix<T>::of(shape(),
                               read_dense<T>(require_room(request.memory_limit, sizeof(T))));
    for (MatrixReader::Entry entry; reader_.next(entry);) {
    }
    return {shape(), {}};
  }

  template <tcu::Word T>
  [[nodiscard]] std::vector<MatrixEntry<T>> sparse(std::vector<std::string>& notes) {
    note(tcu::word_type_of<T>, notes);
    return read_sparse<T>(reader_);
  }

 private:
  void note(tcu::WordType word, std::vector<std::string>& notes) const;
  MatrixReader& require_room(const MemoryLimit& limit, std::size_t word_bytes);

  OpenMatrix file_;
  MatrixReader& reader_;
};

/// The two factors of a product, where the second defaults to the first. Throws an InputError
/// unless their shapes match.
struct FactorFiles {
  explicit FactorFiles(const Request& request);

  [[nodiscard]] const MatrixFile& b() const { return own_b ? *own_b : a; }

  MatrixFile a;
  std::optional<MatrixFile> own_b;
};

/// Of the files, or of `--size` and `--inner` if there are none.
[[nodiscard]] ProductSizes product_sizes(const Request& request,
                                         const std::optional<FactorFiles>& files);

template <tcu::Word T>
[[nodiscard]] HostMatrix<T> random_matrix(const Request& request, tcu::Shape shape,
                                          std::uint64_t stream) {
  return {shape, [entries = RandomEntries(request.seed, stream)](tcu::Index i, tcu::Index j) {
            return entries.word<T>(i, j);
          }};
}

/// `--word`, for a problem over every word type, and for one over double and complex.
[[nodiscard]] Option word_option();
[[nodiscard]] Option real_or_complex_option();

/// Opens the request's first two files, as far as it has them, and gives the word to compute in.
[[nodiscard]] tcu::WordType open_real_or_complex(const Request& request,
                                                 std::optional<MatrixFile>& first,
                                                 std::optional<MatrixFile>& second);

/// Calls `function` with a zero of the type that open_real_or_complex gave.
template <class Function>
void with_real_or_complex(tcu::WordType word, const Function& function) {
  word == tcu::WordType::complex128 ? function(tcu::Complex{}) : function(double{});
}

}  // namespace tandem::experiments
