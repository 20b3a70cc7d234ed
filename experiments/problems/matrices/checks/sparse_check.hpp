#pragma once

#include <tandem/experiments/formats/matrices/matrix_entries.hpp>
#include <tandem/experiments/problems/sum_check.hpp>
#include <tandem/experiments/text/memory_limit.hpp>

#include <vector>

namespace tandem::experiments {

/// Checks a sparse product entry by entry, against one made row by row on the host (Gustavson's).
/// Integers must agree exactly. For other words the worst case of rounding is 2(t + 2)·ε·|A|·|B| in
/// an entry of t terms.
template <tcu::Word T>
class SparseCheck {
 public:
  using Entries = std::vector<MatrixEntry<T>>;

  /// Both come row by row. Throws InputError if the product could overflow a word or the memory.
  SparseCheck(const Entries& a, const Entries& b, const MemoryLimit& limit = {});

  /// `found` may be in any order. `error_growth` is that of a ProductSolver.
  [[nodiscard]] Assessment assess(Entries found, double error_growth) const;

  /// Entries with a term that is not zero; for integers, only those that do not cancel.
  [[nodiscard]] tcu::Count nonzeros() const { return std::ssize(expected_); }
  /// The most of those in one row or one column.
  [[nodiscard]] tcu::Count fullest_line() const;

 private:
  struct Expected : MatrixEntry<T> {
    double magnitudes = 0;
    double terms = 1;
  };

  std::vector<Expected> expected_;
  double largest_a_ = 0;
  double largest_b_ = 0;
};

}  // namespace tandem::experiments
