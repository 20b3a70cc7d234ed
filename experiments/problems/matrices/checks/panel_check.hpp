#pragma once

#include <tandem/experiments/problems/matrices/checks/product_check.hpp>

namespace tandem::experiments {

/// A ProductCheck of one panel of C after another, in about `bytes` of memory. It takes the entries
/// of A, B and C row by row.
template <tcu::Word T>
[[nodiscard]] Assessment assess_in_panels(const HostMatrix<T>& a, const HostMatrix<T>& b,
                                          tcu::Machine& machine, const tcu::View<T>& c,
                                          double error_growth, double bytes) {
  using tcu::Index, tcu::Range;
  const auto largest_in = [error_growth](const HostMatrix<T>& x) {
    double largest = 0;
    for (Index k = 0; error_growth > 0 && k < x.shape.rows * x.shape.cols; ++k)
      largest = std::max(largest, magnitude(x.entry(k / x.shape.cols, k % x.shape.cols)));
    return largest;
  };
  // A third of the memory is for the sums of A's rows, one for those of B's, and one for columns.
  const double third = std::max(bytes / 3, 0x1p15);
  const auto sides = static_cast<double>(std::max(c.rows(), a.shape.cols));
  const Index most_cols = std::min(c.cols(), static_cast<Index>(third / check_bytes_per_column));
  const Index group = std::min(
      most_cols, columns_per_check(tcu::word_type_of<T>, c.rows(), a.shape.cols, c.cols()));
  const auto fitting =
      static_cast<Index>((third / sides - check_bytes_per_row) / check_bytes_per_sum);
  const Index groups = std::min(std::max<Index>(fitting, 32), tcu::ceil_div(most_cols, group));
  const auto height = static_cast<Index>(
      third / (check_bytes_per_row + check_bytes_per_sum * static_cast<double>(groups)));

  ProductPanel panel{.depth = height, .largest_a = largest_in(a), .largest_b = largest_in(b)};
  SumCheck<T> all(error_growth > 0);
  bool has_terms = false;
  for (const Range cols : tcu::Tiles(c.cols(), groups * group)) {
    for (const Range rows : tcu::Tiles(c.rows(), height)) {
      panel.corner = {rows.begin, cols.begin};
      const ProductCheck<T> check(a.part(rows, {0, a.shape.cols}), b.part({0, b.shape.rows}, cols),
                                  group, panel);
      if (auto fault = check.find_fault(machine, c(rows, cols), error_growth, all))
        return {std::move(fault)};
      has_terms = has_terms || check.has_terms();
    }
  }
  return has_terms ? all.overall() : Assessment{};
}

}  // namespace tandem::experiments
