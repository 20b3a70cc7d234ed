#include <tandem/tcu/instructions/view.hpp>

#include <string>

namespace tandem::tcu {
namespace {

[[noreturn, gnu::cold, gnu::noinline]] void refuse_range(Range range, Index length,
                                                         const char* axis) {
  throw IllegalInstruction(std::string(axis) + " [" + std::to_string(range.begin) + ", " +
                           std::to_string(range.end) + ") lie outside a view that has " +
                           std::to_string(length));
}

Range resolve(Range range, Index length, const char* axis) {
  if (range == all) return {0, length};
  if (range.begin < 0 || range.begin > range.end || range.end > length)
    refuse_range(range, length, axis);
  return range;
}

}  // namespace

void detail::refuse_view(WordType of, WordType as) {
  throw IllegalInstruction("an array of " + std::string(word_name(of)) + " cannot be viewed as " +
                           std::string(word_name(as)));
}

Operand::Operand(ArrayId array, Index offset, Shape shape, Strides strides)
    : array_(array), shape_(shape) {
  if (shape.rows < 0 || shape.cols < 0) {
    throw IllegalInstruction("a view cannot have the shape " + to_string(shape));
  }
  if (exact_product(shape.rows, shape.cols) == 0) return;

  // A stride that is never taken is stored as 0, so that equal views compare equal.
  offset_ = offset;
  strides_ = {shape.rows > 1 ? strides.row : 0, shape.cols > 1 ? strides.col : 0};
  if (const Range used = extent(); used.begin < 0 || used.end > array.words) {
    throw IllegalInstruction("a " + to_string(shape) + " view of words " +
                             std::to_string(used.begin) + " to " + std::to_string(used.end - 1) +
                             " lies outside its array of " + std::to_string(array.words));
  }
}

Index Operand::address_of_entry(Index index) const {
  if (index < 0 || index >= size()) {
    throw IllegalInstruction("index " + std::to_string(index) + " lies outside a view of " +
                             std::to_string(size()) + " entries");
  }
  if (evenly_spaced()) return offset_ + index * (cols() > 1 ? strides_.col : strides_.row);
  return address(index / cols(), index % cols());
}

Range Operand::extent() const {
  if (empty()) return {};
  Range used{offset_, exact_sum(offset_, 1)};
  for (const Index reach :
       {exact_product(rows() - 1, strides_.row), exact_product(cols() - 1, strides_.col)}) {
    Index& side = reach < 0 ? used.begin : used.end;
    side = exact_sum(side, reach);
  }
  return used;
}

Operand Operand::slice(Range rows, Range cols) const {
  rows = resolve(rows, shape_.rows, "rows");
  cols = resolve(cols, shape_.cols, "columns");
  // It lies inside this view, so the constructor's checks are not needed.
  Operand part;
  part.array_ = array_;
  part.comes_from_hold_ = comes_from_hold_;
  part.keeps_clear_of_holds_ = keeps_clear_of_holds_;
  part.shape_ = {rows.size(), cols.size()};
  if (part.empty()) return part;
  part.offset_ = address(rows.begin, cols.begin);
  part.strides_ = {rows.size() > 1 ? strides_.row : 0, cols.size() > 1 ? strides_.col : 0};
  return part;
}

Operand Operand::transposed() const {
  Operand turned = *this;
  turned.shape_ = {cols(), rows()};
  turned.strides_ = {strides_.col, strides_.row};
  return turned;
}

Operand Operand::reversed() const {
  return strided(address(rows() - 1, cols() - 1) - offset_, shape_, {-strides_.row, -strides_.col});
}

bool Operand::evenly_spaced() const {
  return rows() <= 1 || cols() <= 1 || strides_.row == strides_.col * cols();
}

Operand Operand::broadcast(Shape shape) const {
  if ((rows() != 1 && rows() != shape.rows) || (cols() != 1 && cols() != shape.cols)) {
    throw IllegalInstruction("cannot broadcast " + to_string(shape_) + " to " + to_string(shape));
  }
  if (empty() || shape.rows <= 0 || shape.cols <= 0) return strided(0, shape, strides_);
  exact_product(shape.rows, shape.cols);
  Operand repeated = *this;
  repeated.shape_ = shape;
  return repeated;
}

Operand Operand::reshaped(Shape shape) const {
  if (exact_product(shape.rows, shape.cols) != size()) {
    throw IllegalInstruction("cannot reshape " + to_string(shape_) + " to " + to_string(shape));
  }
  const Index spacing = cols() > 1 ? strides_.col : strides_.row;
  if (!evenly_spaced()) {
    throw IllegalInstruction("cannot reshape a view with gaps between its rows; copy it first");
  }
  return strided(0, shape, {spacing * shape.cols, spacing});
}

Operand Operand::strided(Index offset, Shape shape, Strides strides) const {
  Operand other(array_, exact_sum(offset_, offset), shape, strides);
  other.comes_from_hold_ = comes_from_hold_;
  return other;
}

Operand Operand::as_result_of_hold() const {
  Operand held = *this;
  held.comes_from_hold_ = true;
  return held;
}

Operand Operand::kept_clear_of_holds() const {
  Operand clear = *this;
  clear.keeps_clear_of_holds_ = true;
  return clear;
}

}  // namespace tandem::tcu
