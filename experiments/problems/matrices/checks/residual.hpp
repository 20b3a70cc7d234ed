#pragma once

#include <tandem/experiments/catalogue/problem.hpp>
#include <tandem/experiments/problems/host_matrix.hpp>

namespace tandem::experiments {

/// Whether X solves A·X = B, by plain loops on the host. It allows what rounding does to a method
/// that does not pivot, warns if that leaves few digits, and has a doubt if it leaves none.
/// docs/theory/verification.md has the tolerance.
template <tcu::Word T>
[[nodiscard]] Assessment assess_residual(const HostMatrix<T>& a, const HostMatrix<T>& x,
                                         const HostMatrix<T>& b);

}  // namespace tandem::experiments
