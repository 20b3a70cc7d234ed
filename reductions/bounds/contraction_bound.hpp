// The lower bound of any contraction, from Shearer's lemma. docs/theory/contraction-proof.md proves
// it.
#pragma once

#include <tandem/reductions/bounds/lower_bounds.hpp>

namespace tandem::reductions {

/// What these exponents, one for each place, and these weights, one for each array, prove. Any
/// exponents of at least 0 and any weights in (0, 1] give a true bound.
[[nodiscard]] BoundExponents proved_by(const ContractionTerms& terms, long double memory,
                                       const std::vector<long double>& exponents,
                                       const std::vector<long double>& weights);

/// The best that a search finds. A poor search can make it weaker, and never false.
[[nodiscard]] BoundExponents best_exponents(const ContractionTerms& terms, long double memory);

/// The class's S, and what each of its contractions adds to that.
[[nodiscard]] BoundDerivation contraction_bound(const Membership& sizes, long double memory);

}  // namespace tandem::reductions
