// Formulas and domains as text.
#pragma once

#include <tandem/experiments/formulas/formula.hpp>

namespace tandem::experiments {

enum class Notation {
  /// 3N³/(2s)
  text,
  /// The inside of $…$.
  latex,
  /// 3*N**3/(2*s), with l for ℓ.
  sympy
};

[[nodiscard]] std::string written(const Formula& formula, Notation notation);
/// Without the side that it may be for.
[[nodiscard]] std::string written(const Growth& growth, Notation notation);
/// N in s and in q or k.
[[nodiscard]] std::string written(const FormulaDomain& domain, Notation notation);

/// Where the formulas hold, as a clause: "s divides N, and s ≥ 2". There must be a domain. In
/// LaTeX, it is text with $…$ in it.
[[nodiscard]] std::string condition_of(const CostFormulas& found,
                                       Notation notation = Notation::text);

}  // namespace tandem::experiments
