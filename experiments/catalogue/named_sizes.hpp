// Sizes and shapes by name.
#pragma once

#include <tandem/tcu/instructions/shape.hpp>
#include <tandem/tcu/instructions/word.hpp>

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

struct MatrixSizes {
  std::map<std::string, tcu::Index> sides;
  tcu::WordType word = tcu::WordType::float64;

  [[nodiscard]] tcu::Index operator()(const std::string& side) const {
    if (side == "1") return 1;
    if (!sides.contains(side)) throw std::invalid_argument("the problem has no side " + side);
    return sides.at(side);
  }
  [[nodiscard]] tcu::Shape shape_of(const MatrixShape& matrix) const {
    return {(*this)(matrix.rows), (*this)(matrix.cols)};
  }
  /// The same with another length for one side, as a recursion needs.
  [[nodiscard]] MatrixSizes with(const std::string& side, tcu::Index length) const {
    std::ignore = (*this)(side);
    MatrixSizes other = *this;
    other.sides[side] = length;
    return other;
  }

  friend bool operator==(const MatrixSizes&, const MatrixSizes&) = default;
};

}  // namespace tandem::experiments
