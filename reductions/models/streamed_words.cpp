#include <tandem/reductions/models/streamed_words.hpp>
#include <tandem/tcu/instructions/overlap.hpp>

#include <cmath>
#include <cstdlib>

namespace tandem::reductions::detail {

bool is_moved_whole(const tcu::Map& map, tcu::Index block) {
  if (!map.step->copies() || outside(map.inputs[0]) == outside(map.output)) return false;
  if (block > 1) return !repeats_a_word(map.output);
  const tcu::Operand& inside = outside(map.output) == 0 ? map.output : map.inputs[0];
  return inside.cols() == 1 || inside.strides().col == 1;
}

void Pieces::shape_for_blocks(tcu::Index words, tcu::Index block) {
  const tcu::Operand& output = map_.output;
  const bool keeps_order =
      repeats_a_word(output) || std::ranges::any_of(map_.inputs, [&](const tcu::Operand& input) {
        return !are_same_words(input, output) && overlap(input, output);
      });
  if (keeps_order && outside(output) == 1) return;
  are_regular_ = true;

  const auto shares_blocks = [&](tcu::Index tcu::Strides::*along) {
    const auto does = [&](const tcu::Operand& x) {
      return outside(x) == 1 && x.strides().*along != 0 && std::abs(x.strides().*along) < block;
    };
    return does(output) || std::ranges::any_of(map_.inputs, does);
  };
  if (keeps_order || !shares_blocks(&tcu::Strides::row)) {
    most_.rows = fitted(words / most_.cols, output.rows(), block);
    return;
  }
  const auto root = static_cast<tcu::Index>(std::sqrt(static_cast<long double>(words)));
  const tcu::Index width =
      shares_blocks(&tcu::Strides::col) ? fitted(root, output.cols(), block) : 1;
  most_.rows = fitted(words / width, output.rows(), block);
  most_.cols = fitted(words / most_.rows, output.cols(), block);
}

tcu::Range Pieces::independent_part(tcu::Index row, tcu::Range cols) const {
  tcu::Index steps = cols.size();
  for (const tcu::Operand& input : map_.inputs) {
    if (input.array() != map_.output.array()) continue;
    steps = tcu::detail::independent_steps(
        steps, input.address(row, cols.begin) - map_.output.address(row, cols.begin),
        input.strides().col, map_.output.strides().col);
  }
  return {cols.begin, cols.begin + steps};
}

}  // namespace tandem::reductions::detail
