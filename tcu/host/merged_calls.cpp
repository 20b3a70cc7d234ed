#include <tandem/tcu/host/merged_calls.hpp>
#include <tandem/tcu/instructions/overlap.hpp>

#include <algorithm>

namespace tandem::tcu::detail {
namespace {

using Task = MergedCalls::Task;

constexpr std::size_t most_groups = 8;
constexpr std::size_t most_maps_together = 64;

/// Each row's words are consecutive, and the rows do not meet: BLAS takes it without a copy.
bool is_submatrix(const Operand& x) {
  return !x.empty() && (x.cols() == 1 || x.strides().col == 1) &&
         (x.rows() == 1 || x.strides().row >= x.cols());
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
  if (!call.accumulate || !are_same_words(strip.c, call.c)) return false;
  const auto a = side_by_side(strip.a, call.a);
  const auto b = one_above_other(strip.b, call.b);
  if (!a || !b) return false;
  strip.a = *a;
  strip.b = *b;
  return true;
}

bool commute(const Task& x, const Task& y) {
  for (std::size_t k = 0; k < max_inputs; ++k) {
    if (!surely_apart(x.inputs[k], y.output) || !surely_apart(y.inputs[k], x.output)) return false;
  }
  return surely_apart(x.output, y.output);
}

/// Puts `right` beside `left`, if they do the same to neighbouring columns. They commute.
bool widen(Task& left, const Task& right) {
  const bool is_product = !left.step;
  if (left.step != right.step || left.accumulate != right.accumulate ||
      (is_product && !are_same_words(left.inputs[0], right.inputs[0])))
    return false;
  const auto join = [](Operand& x, const Operand& y) {
    if (x.empty()) return true;
    const auto both = is_submatrix(x) && is_submatrix(y) ? side_by_side(x, y) : std::nullopt;
    if (both) x = *both;
    return both.has_value();
  };
  Task wider = left;
  for (std::size_t k = is_product ? 1 : 0; k < max_inputs; ++k) {
    if (!join(wider.inputs[k], right.inputs[k])) return false;
  }
  if (!join(wider.output, right.output)) return false;
  left = wider;
  return true;
}

/// The task commutes with all of the group.
bool add_to(std::vector<Task>& group, const Task& task) {
  if (group.size() == 1 && widen(group[0], task)) return true;
  if (!task.step || !group[0].step || group.size() == most_maps_together ||
      group[0].output.shape() != task.output.shape())
    return false;
  group.push_back(task);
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
  if (strip_ && !add_terms(*strip_, call)) close_strip();
  if (!strip_) strip_ = call;
  // Nothing can join it now. So a product of whole arrays is done when its last call returns.
  if (ends_its_array(call.b) && ends_its_array(call.c)) finish();
}

bool MergedCalls::add(const Map& map) {
  if (!run_maps_ || map.output.size() < least_map_size || repeats_a_word(map.output)) return false;
  Task task{{}, map.output, false, map.step->kept()};
  const auto is_in_no_order = [&](const Operand& input) {
    return are_same_words(input, map.output) || surely_apart(input, map.output);
  };
  if (!task.step || !std::ranges::all_of(map.inputs, is_in_no_order)) return false;
  std::ranges::copy(map.inputs, task.inputs.begin());
  close_strip();
  enqueue(task);
  return true;
}

void MergedCalls::close_strip() {
  if (const auto strip = std::exchange(strip_, std::nullopt))
    enqueue({{strip->a, strip->b}, strip->c, strip->accumulate});
}

void MergedCalls::enqueue(const Task& task) {
  for (std::size_t left = groups_.size(); left > 0; --left) {
    std::vector<Task>& group = groups_[left - 1];
    if (!std::ranges::all_of(group, [&](const Task& x) { return commute(x, task); })) break;
    if (add_to(group, task)) return;
  }
  if (groups_.size() == most_groups) execute_groups();
  groups_.push_back({task});
}

void MergedCalls::execute_groups() {
  for (const std::vector<Task>& group : std::exchange(groups_, {})) {
    const auto& [inputs, output, accumulate, step] = group[0];
    step ? run_maps_(group) : execute_({inputs[0], inputs[1], output, accumulate});
  }
}

void MergedCalls::finish_all() {
  close_strip();
  execute_groups();
}

}  // namespace tandem::tcu::detail
