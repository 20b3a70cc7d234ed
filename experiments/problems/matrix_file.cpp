#include <tandem/experiments/formats/matrices/large_arrays.hpp>
#include <tandem/experiments/formats/matrices/matrix_entries.hpp>
#include <tandem/experiments/problems/matrix_file.hpp>
#include <tandem/experiments/problems/matrix_on_disk.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments {

struct MatrixFile::Open : OpenMatrix {
  using OpenMatrix::OpenMatrix;

  static std::shared_ptr<Open> of(const Request& request, std::size_t number, Use use) {
    Reading reading = request.reading;
    Contents contents = load_matrix(request.files.at(number), request.memory_limit, reading);
    return std::make_shared<Open>(std::move(contents), reading, use);
  }

  [[nodiscard]] std::string note(tcu::WordType word) const {
    const MatrixReader::Header& header = reader().header();
    const bool is_tensor = header.sides && header.sides->size() > 2;
    return fmt::format("{}: {}; {}, as {} words", path(), kind(),
                       is_tensor ? joined(*header.sides, "×") : to_string(header.shape),
                       word_name(word));
  }
};

MatrixFile::MatrixFile(const Request& request, std::size_t number)
    : open_(Open::of(request, number, Use::numbers)) {}

MatrixFile MatrixFile::of_tensor(const Request& request, std::size_t number) {
  return MatrixFile(Open::of(request, number, Use::tensor));
}

std::optional<std::vector<tcu::Index>> MatrixFile::sides() const {
  return open_->reader().header().sides;
}

const std::string& MatrixFile::path() const { return open_->path(); }

tcu::Shape MatrixFile::shape() const { return open_->reader().header().shape; }

tcu::WordType MatrixFile::word() const { return natural_word(open_->reader().header()); }

void MatrixFile::refuse_decimal_commas() const {
  if (!open_->reader().header().may_be_decimal_commas) return;
  throw InputError(path() +
                   ": its commas may part two columns, or may be decimal commas in one; give "
                   "--decimal point for two, or --decimal comma for one");
}

tcu::Index MatrixFile::vector_length(std::string_view role) const {
  if (shape().rows > 1) refuse_decimal_commas();
  if (shape().rows == 1 || shape().cols == 1) return shape().rows * shape().cols;
  refuse("{}: {} must be one row or one column, and this is {}; give a vector", path(), role,
         to_string(shape()));
}

template <tcu::Word T>
HostMatrix<T> MatrixFile::dense(const Request& request, std::vector<std::string>& notes,
                                bool by_rows) {
  notes.push_back(open_->note(tcu::word_type_of<T>));
  if (request.count_only) {
    for (MatrixReader::Entry entry; open_->reader().next(entry);) {
    }
    return {shape(), {}};
  }
  const double bytes =
      sizeof(T) * static_cast<double>(shape().rows) * static_cast<double>(shape().cols);
  if (const double panel = request.memory_limit.bytes() / 32;
      by_rows && request.only_on_disk() && bytes > panel)
    return matrix_on_disk<T>(open_->reader(), *request.io.disk, panel);
  // Once on the host and once on a machine.
  const std::string what = fmt::format("{}, as a dense matrix of {},", path(), to_string(shape()));
  by_rows ? request.memory_limit.require(2 * bytes, what,
                                         "try --count-only, or --machines em --disk DIR")
          : request.memory_limit.require(2 * bytes, what);
  return HostMatrix<T>::of(shape(), read_dense<T>(open_->reader()));
}

template <tcu::Word T>
std::vector<MatrixEntry<T>> MatrixFile::sparse(std::vector<std::string>& notes) {
  notes.push_back(open_->note(tcu::word_type_of<T>));
  return read_sparse<T>(open_->reader());
}

template HostMatrix<float> MatrixFile::dense(const Request&, std::vector<std::string>&, bool);
template HostMatrix<double> MatrixFile::dense(const Request&, std::vector<std::string>&, bool);
template HostMatrix<tcu::Complex> MatrixFile::dense(const Request&, std::vector<std::string>&,
                                                    bool);
template HostMatrix<tcu::Integer> MatrixFile::dense(const Request&, std::vector<std::string>&,
                                                    bool);
template std::vector<MatrixEntry<float>> MatrixFile::sparse(std::vector<std::string>&);
template std::vector<MatrixEntry<double>> MatrixFile::sparse(std::vector<std::string>&);
template std::vector<MatrixEntry<tcu::Complex>> MatrixFile::sparse(std::vector<std::string>&);
template std::vector<MatrixEntry<tcu::Integer>> MatrixFile::sparse(std::vector<std::string>&);

}  // namespace tandem::experiments
