#pragma once

#include <tandem/experiments/formats/matrices/matrix_entries.hpp>
#include <tandem/experiments/memory_limit.hpp>

#include <optional>
#include <string>
#include <vector>

namespace tandem::experiments {

/// Checks a sparse product entry by entry, against one made row by row on the host (Gustavson's).
/// Integers must agree exactly. Other words may differ by 2(t + 2)·ε·|A|·|B| in an entry of t
/// terms.
template <tcu::Word T>
class SparseCheck {
 public:
  using Entries = std::vector<MatrixEntry<T>>;

  /// Both come row by row. Throws InputError if the product could overflow a word or the memory.
  SparseCheck(const Entries& a, const Entries& b, const MemoryLimit& limit = {});

  /// `found` may be in any order. `error_growth` is that of a ProductSolver.
  [[nodiscard]] std::optional<std::string> find_fault(Entries found, double error_growth) const;

  /// Entries with a term that is not zero; for integers, only those that do not cancel.
  [[nodiscard]] tcu::Count nonzeros() const { return std::ssize(expected_); }
  /// The most of those in one row or one column.
  [[nodiscard]] tcu::Count fullest_line() const;

 private:
  struct Expected : MatrixEntry<T> {
    double allowed = 0;
  };

  std::vector<Expected> expected_;
  double largest_term_ = 0;
};

}  // namespace tandem::experiments
