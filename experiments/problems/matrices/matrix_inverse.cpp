#include <tandem/experiments/problems/matrices/matrix_inverse.hpp>
#include <tandem/experiments/problems/rounding.hpp>
#include <tandem/experiments/text/strings.hpp>

namespace tandem::experiments {
namespace {

/// The leading block of k rows is the first singular one if the k-th pivot of elimination is the
/// first that is zero, or no more than the rounding of its terms.
template <tcu::Word T>
void refuse_singular_block(const HostMatrix<T>& a, bool is_wrong) {
  tcu::Index small_pivot = 0;
  const auto blame_small_pivot = [&] {
    if (small_pivot == 0) return;
    refuse(
        "the leading {0}×{0} block is so near to singular that the digits are lost, since this "
        "method does not pivot; reorder the rows",
        small_pivot);
  };
  std::vector<std::vector<Wide<T>>> upper;
  for (tcu::Index k = 0; k < a.shape.rows; ++k) {
    const std::vector<T> entries = a.row(k);
    std::vector<Wide<T>> row(entries.begin(), entries.end());
    const std::size_t diagonal = upper.size();
    double terms = magnitude(row[diagonal]);
    for (std::size_t i = 0; i < diagonal; ++i) {
      const Wide<T> factor = row[i] / upper[i][i];
      terms += magnitude(factor * upper[i][diagonal]);
      for (std::size_t j = i + 1; factor != 0.0 && j < row.size(); ++j)
        row[j] -= factor * upper[i][j];
    }
    if (magnitude(row[diagonal]) <= 8 * std::sqrt(k + 1) * Rounding<T>::epsilon * terms) {
      blame_small_pivot();
      refuse(
          "the leading {0}×{0} block, down to row {0}, is singular{1}, and this method does not "
          "pivot; reorder the rows, or see whether the matrix is singular",
          k + 1, row[diagonal] == 0.0 ? "" : " to working precision");
    }
    const auto is_far_larger = [&](Wide<T> x) {
      return Rounding<T>::useful() * magnitude(x) > magnitude(row[diagonal]);
    };
    if (small_pivot == 0 && std::any_of(row.begin() + k, row.end(), is_far_larger))
      small_pivot = k + 1;
    upper.push_back(std::move(row));
  }
  if (is_wrong) blame_small_pivot();
}

}  // namespace

MatrixSpec MatrixInverse::spec() {
  return {"matrix-inverse",
          "A⁻¹, where no leading block of A is singular",
          {{"A", "N", "N"}},
          {"X", "N", "N"},
          "the equations A·X = I"};
}

template <tcu::Word T>
Assessment MatrixInverse::check(const std::vector<HostMatrix<T>>& inputs,
                                const HostMatrix<T>& answer) {
  const HostMatrix<T> identity{answer.shape,
                               [](tcu::Index i, tcu::Index j) { return i == j ? T{1} : T{}; }};
  Assessment found = assess_residual(inputs[0], answer, identity);
  if (found.fault || found.doubt || found.warning)
    refuse_singular_block(inputs[0], found.fault.has_value());
  return found;
}

template Assessment MatrixInverse::check(const std::vector<HostMatrix<float>>&,
                                         const HostMatrix<float>&);
template Assessment MatrixInverse::check(const std::vector<HostMatrix<double>>&,
                                         const HostMatrix<double>&);
template Assessment MatrixInverse::check(const std::vector<HostMatrix<tcu::Complex>>&,
                                         const HostMatrix<tcu::Complex>&);

}  // namespace tandem::experiments
