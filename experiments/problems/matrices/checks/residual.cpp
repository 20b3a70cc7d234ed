#include <tandem/experiments/problems/matrices/checks/product_check.hpp>
#include <tandem/experiments/problems/matrices/checks/residual.hpp>
#include <tandem/experiments/problems/random_entries.hpp>
#include <tandem/tcu/instructions/interruption.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

/// The columns of a matrix summed in groups, under weights that are 1 in a group of one.
template <tcu::Word T>
struct GroupedColumns {
  GroupedColumns(const HostMatrix<T>& x, tcu::Index group)
      : width(static_cast<std::size_t>(tcu::ceil_div(x.shape.cols, group))),
        sums(width * static_cast<std::size_t>(x.shape.rows)),
        largest(width) {
    for (tcu::Index i = 0; i < x.shape.rows; ++i) {
      Wide<T>* const row = &sums[static_cast<std::size_t>(i) * width];
      for (tcu::Index j = 0; j < x.shape.cols; ++j) {
        const auto weight =
            static_cast<Wide<T>>(group == 1 ? 1 : 1 + 9 * RandomEntries(0, 0).fraction(0, j));
        row[j / group] += weight * static_cast<Wide<T>>(x.entry(i, j));
      }
      for (std::size_t g = 0; g < width; ++g) largest[g] = std::max(largest[g], magnitude(row[g]));
    }
  }

  std::size_t width;
  std::vector<Wide<T>> sums;
  std::vector<double> largest;
};

}  // namespace

template <tcu::Word T>
Assessment assess_residual(const HostMatrix<T>& a, const HostMatrix<T>& x, const HostMatrix<T>& b) {
  if (a.shape.cols != x.shape.rows || b.shape != tcu::Shape{a.shape.rows, x.shape.cols})
    throw std::invalid_argument("a residual needs A, X and B whose shapes match");
  const tcu::Index group =
      columns_per_check(tcu::WordType::float64, a.shape.rows, a.shape.cols, x.shape.cols);
  const GroupedColumns<T> unknown(x, group);
  const GroupedColumns<T> wanted(b, group);
  const double rounding =
      16 * Rounding<T>::epsilon * std::sqrt(static_cast<double>(a.shape.cols) + 16);
  double relative = 0;
  for (tcu::Index i = 0; i < a.shape.rows; ++i) {
    tcu::detail::checkpoint();
    const auto first = wanted.sums.begin() + i * static_cast<tcu::Index>(wanted.width);
    std::vector<Wide<T>> rest(first, first + static_cast<tcu::Index>(wanted.width));
    std::vector<double> terms(rest.size());
    double row = 0;
    for (const Wide<T>* sums = unknown.sums.data(); const T factor : a.row(i)) {
      row += magnitude(factor);
      for (std::size_t g = 0; g < rest.size(); ++g, ++sums) {
        rest[g] -= static_cast<Wide<T>>(factor) * *sums;
        terms[g] += magnitude(factor) * magnitude(*sums);
      }
    }
    for (std::size_t g = 0; g < rest.size(); ++g) {
      // Even a residual of zero is known only to the rounding of its terms.
      if (wanted.largest[g] > 0)
        relative = std::max(relative, Rounding<T>::epsilon * terms[g] / wanted.largest[g]);
      if (rest[g] == Wide<T>{}) continue;
      // The error of such a method goes with the square of how far the terms exceed their sum.
      const double excess =
          wanted.largest[g] > 0 ? 1 + row * unknown.largest[g] / wanted.largest[g] : 0;
      const double share = magnitude(rest[g]) / wanted.largest[g];
      const double allowed =
          std::max(rounding * excess * excess, std::pow(Rounding<T>::useful(), 2) * excess);
      if (!std::isfinite(share) || !(share <= allowed))
        return {fmt::format(
            "row {} of the equations is off by {:.3g} of their right side, where {:.3g} is allowed",
            i + 1, share, allowed)};
      relative = std::max(relative, share);
    }
  }
  if (relative <= std::sqrt(Rounding<T>::epsilon)) return {};
  const std::string cause = fmt::format(
      "the matrix is ill conditioned, and the equations hold only to {:.3g} of their right side",
      relative);
  return relative < 0.01 ? Assessment{.warning = cause} : Assessment{.doubt = cause};
}

template <tcu::Word T>
using AssessResidual = Assessment(const HostMatrix<T>&, const HostMatrix<T>&, const HostMatrix<T>&);
template AssessResidual<float> assess_residual;
template AssessResidual<double> assess_residual;
template AssessResidual<tcu::Complex> assess_residual;
template AssessResidual<tcu::Integer> assess_residual;

}  // namespace tandem::experiments
