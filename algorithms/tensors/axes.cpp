#include <tandem/algorithms/tensors/axes.hpp>
#include <tandem/tcu/instructions/overlap.hpp>

#include <algorithm>

namespace tandem::algorithms::detail {

tcu::Index stride_of(char index, std::string_view array, const Sides& sides) {
  tcu::Index stride = 0;
  for (const char own : array)
    stride = tcu::exact_product(stride, sides.at(own)) + (own == index ? 1 : 0);
  return stride;
}

std::vector<std::string> runs_of(std::string_view indices, const std::vector<std::string>& arrays,
                                 const Contraction& whole) {
  const auto continues = [&](char outer, char inner) {
    return std::ranges::all_of(arrays, [&](const std::string& array) {
      return stride_of(outer, array, whole.sides) ==
             tcu::WideCount{stride_of(inner, array, whole.sides)} * whole.sides.at(inner);
    });
  };
  std::vector<std::string> runs;
  for (const char index : indices) {
    if (whole.sides.at(index) == 1) continue;
    // The index may continue one run, and another may continue it.
    std::string run(1, index);
    const auto outer = std::ranges::find_if(
        runs, [&](const std::string& x) { return continues(x.back(), index); });
    if (outer != runs.end()) {
      run.insert(0, *outer);
      runs.erase(outer);
    }
    const auto inner = std::ranges::find_if(
        runs, [&](const std::string& x) { return continues(index, x.front()); });
    if (inner != runs.end()) {
      run += *inner;
      runs.erase(inner);
    }
    runs.push_back(run);
  }
  std::ranges::stable_sort(runs, {}, [&](const std::string& x) { return whole.real_size_of(x); });
  return runs;
}

TensorAxis axis_of(std::string_view run, const std::vector<std::string>& arrays,
                   const Contraction& whole) {
  TensorAxis axis{whole.size_of(run)};
  for (const std::string& array : arrays)
    axis.strides.push_back(run.empty() ? 0 : stride_of(run.back(), array, whole.sides));
  return axis;
}

std::vector<tcu::Operand> dense_arrays(const Contraction& whole,
                                       std::span<const tcu::Operand> operands) {
  const std::vector<std::string> arrays = whole.arrays();
  const auto require = [&](bool holds, const std::string& need) {
    if (!holds) throw tcu::IllegalInstruction("the contraction " + whole.text() + " needs " + need);
  };
  require(operands.size() == arrays.size(), std::to_string(arrays.size()) + " operands");
  std::vector<tcu::Operand> rows;
  for (const tcu::Operand& x : operands) {
    const tcu::Count words = whole.size_of(arrays[rows.size()]);
    require(x.size() == words, std::to_string(words) + " words in '" + arrays[rows.size()] + "'");
    require(x.type() == operands.back().type(), "operands of one word");
    require(&x == &operands.back() || !overlap(x, operands.back()),
            "an output apart from its inputs");
    require(x.evenly_spaced() && (words == 1 || x.reshaped({1, words}).strides().col == 1),
            "operands that lie row by row with no gaps; copy them first");
    rows.push_back(x.reshaped({1, words}));
  }
  return rows;
}

}  // namespace tandem::algorithms::detail
