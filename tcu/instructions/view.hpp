// Views: how an algorithm names words in a machine's memory without being able to touch them.
#pragma once

#include <tandem/tcu/instructions/shape.hpp>
#include <tandem/tcu/instructions/word.hpp>

#include <cstddef>
#include <cstdint>

namespace tandem::tcu {

/// Names one allocation. The serial is never reused, so that a stale or foreign id is noticed.
struct ArrayId {
  std::uint64_t serial = 0;
  std::size_t slot = 0;
  Index words = 0;
  WordType type = WordType::float64;
  bool reserved = false;

  friend bool operator==(const ArrayId&, const ArrayId&) = default;
};

/// A view as machines see it, with its word type as a value. Entry (i, j) is word
/// `offset + i·strides.row + j·strides.col` of the array, and every entry lies inside the array:
/// whatever would break that throws IllegalInstruction. View documents the operations.
class Operand {
 public:
  Operand() = default;
  Operand(ArrayId array, Index offset, Shape shape, Strides strides);

  [[nodiscard]] const ArrayId& array() const { return array_; }
  [[nodiscard]] WordType type() const { return array_.type; }
  [[nodiscard]] Index offset() const { return offset_; }
  [[nodiscard]] Shape shape() const { return shape_; }
  [[nodiscard]] Strides strides() const { return strides_; }
  [[nodiscard]] Index rows() const { return shape_.rows; }
  [[nodiscard]] Index cols() const { return shape_.cols; }
  [[nodiscard]] Index size() const { return shape_.rows * shape_.cols; }
  [[nodiscard]] bool empty() const { return size() == 0; }

  /// Where entry (row, col) lies in the array.
  [[nodiscard]] Index address(Index row, Index col) const {
    return offset_ + row * strides_.row + col * strides_.col;
  }
  /// Where the `index`-th entry lies, counting row by row. Throws if there is no such entry.
  [[nodiscard]] Index address_of_entry(Index index) const;
  /// The smallest range of the array that holds every entry.
  [[nodiscard]] Range extent() const;

  [[nodiscard]] bool evenly_spaced() const;

  [[nodiscard]] Operand slice(Range rows, Range cols) const;
  [[nodiscard]] Operand transposed() const;
  [[nodiscard]] Operand reversed() const;
  [[nodiscard]] Operand broadcast(Shape shape) const;
  [[nodiscard]] Operand reshaped(Shape shape) const;
  [[nodiscard]] Operand strided(Index offset, Shape shape, Strides strides) const;

  /// Whether it is the result of Machine::hold, or was made from one.
  [[nodiscard]] bool comes_from_hold() const { return comes_from_hold_; }
  [[nodiscard]] Operand as_result_of_hold() const;
  /// A promise for marked loops: where it is clear of all held words in one pass, it is in every
  /// pass. Without it, a pass that uses an array beside a hold of that array is never skipped.
  [[nodiscard]] bool keeps_clear_of_holds() const { return keeps_clear_of_holds_; }
  [[nodiscard]] Operand kept_clear_of_holds() const;

 private:
  ArrayId array_;
  Index offset_ = 0;
  Shape shape_;
  Strides strides_;
  bool comes_from_hold_ = false;
  bool keeps_clear_of_holds_ = false;
};

namespace detail {
[[noreturn]] void refuse_view(WordType of, WordType as);
}  // namespace detail

/// A matrix of words of type T somewhere in a machine's memory; a vector is one row or one column.
/// Making a view is free and moves nothing. It is valid for as long as its Array lives.
template <Word T>
class View {
 public:
  using value_type = T;

  View() = default;
  explicit View(const Operand& operand) : operand_(operand) {
    if (operand.type() != word_type_of<T>) detail::refuse_view(operand.type(), word_type_of<T>);
  }

  [[nodiscard]] const Operand& operand() const { return operand_; }
  [[nodiscard]] Shape shape() const { return operand_.shape(); }
  [[nodiscard]] Index rows() const { return operand_.rows(); }
  [[nodiscard]] Index cols() const { return operand_.cols(); }
  [[nodiscard]] Index size() const { return operand_.size(); }
  [[nodiscard]] bool empty() const { return operand_.empty(); }

  /// The submatrix in these rows and columns, as in `a(all, {0, 16})`.
  View operator()(Range rows, Range cols) const { return View(*this, rows, cols); }
  [[nodiscard]] View row(Index i) const { return (*this)({i, exact_sum(i, 1)}, all); }
  [[nodiscard]] View col(Index j) const { return (*this)(all, {j, exact_sum(j, 1)}); }
  /// The 1×1 view of one entry.
  [[nodiscard]] View at(Index i, Index j) const { return row(i).col(j); }

  [[nodiscard]] View transposed() const { return View(operand_.transposed()); }

  /// With both its rows and its columns in the opposite order.
  [[nodiscard]] View reversed() const { return View(operand_.reversed()); }

  /// A single row, column or entry, repeated to fill `shape`.
  [[nodiscard]] View broadcast(Shape shape) const { return View(operand_.broadcast(shape)); }

  /// The same entries, row by row, in another shape. They must be evenly spaced in memory.
  [[nodiscard]] View reshaped(Shape shape) const { return View(operand_.reshaped(shape)); }
  [[nodiscard]] bool evenly_spaced() const { return operand_.evenly_spaced(); }

  /// Any regular pattern in the same array, starting `offset` words after this view's first entry.
  /// Strides {1, 1} give a sliding window, {1, -1} a Toeplitz matrix.
  [[nodiscard]] View strided(Index offset, Shape shape, Strides strides) const {
    return View(operand_.strided(offset, shape, strides));
  }

 private:
  /// Makes the slice in place: copying one that was just written takes longer than making it.
  View(const View& whole, Range rows, Range cols) : operand_(whole.operand_.slice(rows, cols)) {}

  Operand operand_{ArrayId{.type = word_type_of<T>}, 0, {}, {}};
};

}  // namespace tandem::tcu
