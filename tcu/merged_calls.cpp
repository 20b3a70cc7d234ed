#include <tandem/tcu/merged_calls.hpp>

namespace tandem::tcu::detail {
namespace {

/// Each row's words are consecutive, and the rows do not meet: BLAS takes it without a copy.
bool is_submatrix(const Operand& x) {
  return !x.empty() && (x.cols() == 1 || x.strides().col == 1) &&
         (x.rows() == 1 || x.strides().row >= x.cols());
}

bool same(const Operand& x, const Operand& y) {
  return x.array() == y.array() && x.offset() == y.offset() && x.shape() == y.shape() &&
         x.strides() == y.strides();
}

/// These take submatrices, and give one or nothing.
std::optional<Operand> side_by_side(const Operand& x, const Operand& y) {
  const Shape shape{x.rows(), x.cols() + y.cols()};
  if (x.array() != y.array() || y.offset() != x.offset() + x.cols() || x.rows() != y.rows() ||
      x.strides().row != y.strides().row || (shape.rows > 1 && x.strides().row < shape.cols))
    return std::nullopt;
  return Operand(x.array(), x.offset(), shape, {x.strides().row, 1});
}

std::optional<Operand> one_above_other(const Operand& x, const Operand& y) {
  const Index pitch = x.rows() > 1 ? x.strides().row : y.offset() - x.offset();
  if (x.array() != y.array() || y.offset() != x.offset() + x.rows() * pitch ||
      x.cols() != y.cols() || (y.rows() > 1 && y.strides().row != pitch) || pitch < x.cols())
    return std::nullopt;
  return Operand(x.array(), x.offset(), {x.rows() + y.rows(), x.cols()}, {pitch, 1});
}

/// Neither call's A or B overlaps their C, so the whole's do not.
bool add_terms(Multiply& strip, const Multiply& call) {
  if (!call.accumulate || !same(strip.c, call.c)) return false;
  const auto a = side_by_side(strip.a, call.a);
  const auto b = one_above_other(strip.b, call.b);
  if (!a || !b) return false;
  strip.a = *a;
  strip.b = *b;
  return true;
}

bool add_strip(Multiply& slab, const Multiply& strip) {
  if (slab.accumulate != strip.accumulate || !same(slab.a, strip.a)) return false;
  const auto b = side_by_side(slab.b, strip.b);
  const auto c = side_by_side(slab.c, strip.c);
  if (!b || !c || b->array() == c->array()) return false;
  slab.b = *b;
  slab.c = *c;
  return true;
}

bool ends_its_array(const Operand& x) { return x.extent().end == x.array().words; }

}  // namespace

void MergedCalls::add(const Multiply& call) {
  if (call.c.type() == WordType::int64 || !is_submatrix(call.a) || !is_submatrix(call.b) ||
      !is_submatrix(call.c)) {
    finish();
    return execute_(call);
  }
  if (strip_ && !add_terms(*strip_, call)) finish_strip(false);
  if (!strip_) strip_ = call;
  // Nothing can join it now. So a product of whole arrays is done when its last call returns.
  if (ends_its_array(call.b) && ends_its_array(call.c)) finish();
}

void MergedCalls::finish_strip(bool last) {
  const Multiply strip = *std::exchange(strip_, std::nullopt);
  if (!slab_ || !add_strip(*slab_, strip)) {
    if (const auto before = std::exchange(slab_, strip)) execute_(*before);
  }
  if (last) execute_(*std::exchange(slab_, std::nullopt));
}

}  // namespace tandem::tcu::detail
