#include <tandem/algorithms/blocks/rings.hpp>
#include <tandem/experiments/problems/matrices/checks/product_check.hpp>
#include <tandem/experiments/problems/matrices/checks/sparse_check.hpp>
#include <tandem/experiments/problems/rounding.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <unordered_map>

namespace tandem::experiments {
namespace {

using tcu::Index;

constexpr auto in_order = [](const auto& x, const auto& y) {
  return std::pair(x.row, x.col) < std::pair(y.row, y.col);
};

template <tcu::Word T>
std::span<const MatrixEntry<T>> row_of(const std::vector<MatrixEntry<T>>& entries, Index row) {
  const auto [first, last] =
      std::equal_range(entries.begin(), entries.end(), MatrixEntry<T>{row},
                       [](const auto& x, const auto& y) { return x.row < y.row; });
  return {first, last};
}

template <tcu::Word T>
double largest_of(const std::vector<MatrixEntry<T>>& entries) {
  double largest = 0;
  for (const auto& entry : entries) largest = std::max(largest, magnitude(entry.value));
  return largest;
}

template <tcu::Word T>
struct Sum {
  Wide<T> value{};
  double magnitudes = 0;
  double terms = 0;
};

/// Without a fast scheme, an entry that is absent was not rounded away.
Assessment fault_at(const auto& entry, const char* fault, bool was_computed) {
  return {fmt::format("entry ({}, {}) {}", entry.row + 1, entry.col + 1,
                      was_computed ? fault : "is missing")};
}

}  // namespace

template <tcu::Word T>
SparseCheck<T>::SparseCheck(const Entries& a, const Entries& b, const MemoryLimit& limit)
    : largest_a_(largest_of(a)), largest_b_(largest_of(b)) {
  constexpr algorithms::WordRing<Wide<T>> ring;
  for (auto next = a.begin(); next != a.end();) {
    const Index row = next->row;
    std::unordered_map<Index, Sum<T>> sums;
    for (; next != a.end() && next->row == row; ++next) {
      for (const auto& y : row_of(b, next->col)) {
        Sum<T>& sum = sums[y.col];
        sum.value = ring.plus(sum.value, ring.times(next->value, y.value));
        sum.magnitudes += magnitude(next->value) * magnitude(y.value);
        ++sum.terms;
      }
    }
    if (expected_.size() + sums.size() > expected_.capacity()) {
      limit.require(8.0 * sizeof(Expected) * static_cast<double>(expected_.size()),
                    "a product with this many non-zeros");
    }
    for (const auto& [col, sum] : sums) {
      require_no_overflow<T>(sum.magnitudes, row);
      if (std::same_as<T, tcu::Integer> && sum.value == T{}) continue;
      expected_.push_back({{row, col, static_cast<T>(sum.value)}, sum.magnitudes, sum.terms});
    }
  }
  std::sort(expected_.begin(), expected_.end(), in_order);
}

template <tcu::Word T>
Assessment SparseCheck<T>::assess(Entries found, double error_growth) const {
  const bool fast = error_growth > 0;
  const double normwise = fast ? Rounding<T>::normwise(error_growth) * largest_a_ * largest_b_ : 0;
  // Where no term goes, the noise of a fast scheme is held to the scale of the whole.
  Expected nothing;
  if (fast && !expected_.empty())
    nothing.magnitudes = std::ranges::max(expected_, {}, &Expected::magnitudes).magnitudes;
  SumCheck<T> check(fast);
  std::sort(found.begin(), found.end(), in_order);
  auto x = found.begin();
  auto y = expected_.begin();
  // An entry that one side lacks is a zero there, and so is the second of two at one position.
  while (x != found.end() || y != expected_.end()) {
    const bool is_found = x != found.end() && (y == expected_.end() || !in_order(*y, *x));
    const bool is_expected = y != expected_.end() && (x == found.end() || !in_order(*x, *y));
    const T word = is_found ? x->value : T{};
    const Expected& expected = is_expected ? *y : nothing;
    if (fast) require_no_overflow_within(word, error_growth, largest_a_, largest_b_);
    const double rounding =
        is_expected ? Rounding<T>::epsilon * y->magnitudes + Rounding<T>::underflow : 0;
    if (const char* const fault =
            check.add(magnitude(algorithms::WordRing<T>().minus(word, expected.value)),
                      {magnitude(expected.value), expected.magnitudes, expected.terms,
                       normwise + 2 * (expected.terms + 2) * rounding, is_expected})) {
      if (is_found) return fault_at(*x, fault, true);
      return fault_at(*y, fault, fast);
    }
    x += static_cast<int>(is_found);
    y += static_cast<int>(is_expected);
  }
  return check.overall();
}

template <tcu::Word T>
tcu::Count SparseCheck<T>::fullest_line() const {
  std::unordered_map<Index, tcu::Count> rows;
  std::unordered_map<Index, tcu::Count> cols;
  tcu::Count fullest = 0;
  for (const Expected& entry : expected_)
    fullest = std::max({fullest, ++rows[entry.row], ++cols[entry.col]});
  return fullest;
}

template class SparseCheck<float>;
template class SparseCheck<double>;
template class SparseCheck<tcu::Complex>;
template class SparseCheck<tcu::Integer>;

}  // namespace tandem::experiments
