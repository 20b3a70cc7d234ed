// The shapes of a problem with matrices in and out, and how an instance gets its sizes.
#pragma once

#include <tandem/experiments/catalogue/problem.hpp>
#include <tandem/experiments/problems/matrix_file.hpp>

#include <map>

namespace tandem::experiments {

/// A square matrix that is not general has one triangle of free entries, and the bounds count only
/// that. It is still placed whole.
enum class Structure { general, symmetric, lower_triangular, upper_triangular };

/// A matrix by the names of its sides: {"B", "N", "K"} is B of N×K. The side "1" makes it a vector,
/// which a file may have as a row or as a column.
struct MatrixShape {
  std::string name;
  std::string rows;
  std::string cols;
  Structure structure = Structure::general;
};

struct MatrixSpec {
  std::string name;
  std::string summary;
  /// One file for each.
  std::vector<MatrixShape> inputs;
  MatrixShape output;
  std::string verifier;
  /// Sides that an option sets in a generated instance, such as {"K", "right-sides"}. The others
  /// are `--size`, as these are by default.
  std::map<std::string, std::string> side_options{};
};

struct MatrixSizes {
  std::map<std::string, tcu::Index> sides;
  tcu::WordType word = tcu::WordType::float64;

  [[nodiscard]] tcu::Index operator()(const std::string& side) const;
  [[nodiscard]] tcu::Shape shape_of(const MatrixShape& matrix) const {
    return {(*this)(matrix.rows), (*this)(matrix.cols)};
  }
  /// The same with another length for one side, as a recursion needs.
  [[nodiscard]] MatrixSizes with(const std::string& side, tcu::Index length) const;

  friend bool operator==(const MatrixSizes&, const MatrixSizes&) = default;
};

/// An entry of a generated instance.
struct MatrixPlace {
  /// The matrix's place among the inputs, from 0.
  std::size_t input;
  tcu::Index row;
  tcu::Index col;
  const MatrixSizes& sizes;
};

namespace detail {

[[nodiscard]] ProblemInfo info_of(const MatrixSpec& spec, const std::vector<tcu::WordType>& words);

/// Opens the files, and settles the sizes and the word. Throws InputError if the shapes do not
/// match.
struct MatrixOperands {
  MatrixOperands(const MatrixSpec& spec, const std::vector<tcu::WordType>& words,
                 const Request& request);

  std::vector<MatrixFile> files;
  MatrixSizes sizes;
  InstanceInfo instance;
};

/// Whether the entry is one of a structure's free triangle. That of a symmetric matrix is the
/// lower.
[[nodiscard]] inline bool is_free(Structure structure, tcu::Index row, tcu::Index col) {
  return structure == Structure::general ||
         (structure == Structure::upper_triangular ? row <= col : row >= col);
}

/// Throws an InputError that names the first entry of `file` that breaks the matrix's structure.
template <tcu::Word T>
void require_structure(const MatrixShape& matrix, const MatrixFile& file,
                       const HostMatrix<T>& entries);

[[nodiscard]] double frobenius_of(tcu::Machine& machine, const tcu::Operand& matrix);

}  // namespace detail
}  // namespace tandem::experiments
