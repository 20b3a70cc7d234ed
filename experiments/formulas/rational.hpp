// Exact arithmetic for formulas.
#pragma once

#include <tandem/experiments/formulas/formula.hpp>

#include <gmpxx.h>

namespace tandem::experiments::detail {

using Rational = mpq_class;

/// `step` is k.
[[nodiscard]] Rational value_of(const Monomial& monomial, const CostPoint& point, tcu::Index step);
[[nodiscard]] Rational value_of(const Formula& formula, const CostPoint& point, tcu::Index step);

/// The x that meets every equation, each of which is its coefficients and then its right side.
/// Nothing if there is none, or more than one.
[[nodiscard]] std::optional<std::vector<Rational>> solve_exactly(
    std::vector<std::vector<Rational>> equations);

}  // namespace tandem::experiments::detail
