#include <tandem/algorithms/rings.hpp>
#include <tandem/experiments/problems/product_check.hpp>
#include <tandem/experiments/problems/rounding.hpp>
#include <tandem/experiments/problems/sparse_check.hpp>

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
  T value{};
  double magnitudes = 0;
  double terms = 0;
};

}  // namespace

template <tcu::Word T>
SparseCheck<T>::SparseCheck(const Entries& a, const Entries& b, const MemoryLimit& limit)
    : largest_term_(largest_of(a) * largest_of(b)) {
  constexpr algorithms::WordRing<T> ring;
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
      const double rounding = Rounding<T>::epsilon * sum.magnitudes + Rounding<T>::underflow;
      expected_.push_back({{row, col, sum.value}, 2 * (sum.terms + 2) * rounding});
    }
  }
  std::sort(expected_.begin(), expected_.end(), in_order);
}

template <tcu::Word T>
std::optional<std::string> SparseCheck<T>::find_fault(Entries found, double error_growth) const {
  const double normwise =
      error_growth > 0 ? Rounding<T>::normwise(error_growth) * largest_term_ : 0;
  std::sort(found.begin(), found.end(), in_order);
  auto x = found.begin();
  auto y = expected_.begin();
  // An entry that one side lacks is a zero there, and so is the second of two at one position.
  while (x != found.end() || y != expected_.end()) {
    const bool is_found = x != found.end() && (y == expected_.end() || !in_order(*y, *x));
    const bool is_expected = y != expected_.end() && (x == found.end() || !in_order(*x, *y));
    const T error =
        algorithms::WordRing<T>().minus(is_found ? x->value : T{}, is_expected ? y->value : T{});
    if (!(magnitude(error) <= normwise + (is_expected ? y->allowed : 0))) {
      return is_found ? fmt::format("entry ({}, {}) is wrong", x->row + 1, x->col + 1)
                      : fmt::format("entry ({}, {}) is missing", y->row + 1, y->col + 1);
    }
    if (is_found) ++x;
    if (is_expected) ++y;
  }
  return std::nullopt;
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
