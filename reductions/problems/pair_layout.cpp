#include <tandem/algorithms/tensors/axes.hpp>
#include <tandem/reductions/problems/pair_layout.hpp>

#include <cmath>
#include <optional>
#include <tuple>

namespace tandem::reductions::detail {
namespace {

using algorithms::Contraction, algorithms::common, algorithms::without;

/// Nothing if C would have to be summed, and is no copy or a larger one than A and B together.
std::optional<PairLayout> layout_with(const Pair& pair, const std::array<bool, 3>& copied,
                                      const Contraction& whole) {
  const ProductIndices all = ProductIndices::of(pair);
  const auto longest_run = [&](const std::string& indices, std::size_t x, std::size_t y) {
    std::vector<std::string> fixed;
    for (const std::size_t k : {x, y}) {
      if (!copied[k]) fixed.push_back(pair[k]);
    }
    const std::vector<std::string> runs = algorithms::detail::runs_of(indices, fixed, whole);
    return runs.empty() ? std::string() : runs.back();
  };
  PairLayout made{
      false,
      {longest_run(all.rows, 0, 2), longest_run(all.inner, 0, 1), longest_run(all.cols, 1, 2)},
      pair,
      copied};
  const auto& [rows, inner, cols] = made.views;
  const std::string looped = without(all.inner, inner);
  if (copied[0]) made.tensors[0] = without(pair[0], rows + inner) + rows + inner;
  if (copied[1]) made.tensors[1] = without(pair[1], inner + cols) + inner + cols;
  if (copied[2]) made.tensors[2] = without(looped + pair[2], rows + cols) + rows + cols;
  const auto words = [&](const std::string& x) {
    return whole.real_size_of(algorithms::distinct(x));
  };
  if (words(looped) > 1 && (!copied[2] || words(made.tensors[2]) > words(pair[0]) + words(pair[1])))
    return std::nullopt;
  return made;
}

/// The time, and for a tie the words that are copied and the calls.
auto estimate_for(const PairLayout& layout, const Contraction& whole, long double side) {
  const auto& [a, b, c] = layout.tensors;
  const long double p = whole.real_size_of(layout.views.rows);
  const long double r = whole.real_size_of(layout.views.inner);
  const long double q = whole.real_size_of(layout.views.cols);
  const long double instances = whole.real_size_of(algorithms::distinct(a + b)) / (p * r * q);
  const long double calls = instances * std::ceil(r / side) * std::ceil(q / side);
  const long double additions = instances * (std::ceil(r / side) - 1) * p * q;
  long double copies = 0;
  for (std::size_t k = 0; k < 3; ++k)
    copies += layout.copied[k] ? whole.real_size_of(layout.tensors[k]) : 0;
  return std::tuple(calls * std::max(p, side) * side + additions + copies, copies, calls);
}

}  // namespace

ProductIndices ProductIndices::of(const Pair& pair) {
  const auto& [a, b, c] = pair;
  return {without(common(a, c), b), without(common(a, b), c), without(common(b, c), a)};
}

PairLayout PairLayout::best(const Pair& pair, const Contraction& whole, tcu::Index side) {
  std::vector<PairLayout> layouts;
  for (const bool exchanged : {false, true}) {
    for (int copies = 0; copies < 8; ++copies) {
      const auto layout =
          layout_with(exchanged ? Pair{pair[1], pair[0], pair[2]} : pair,
                      {(copies & 1) != 0, (copies & 2) != 0, (copies & 4) != 0}, whole);
      if (layout) layouts.emplace_back(*layout).exchanged = exchanged;
    }
  }
  return *std::ranges::min_element(layouts, {}, [&](const PairLayout& layout) {
    return estimate_for(layout, whole, static_cast<long double>(side));
  });
}

}  // namespace tandem::reductions::detail
