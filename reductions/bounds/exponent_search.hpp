// The numerical search for a contraction's exponents and weights. Nothing rests on what it finds,
// since `proved_by` works out the bound anew.
#pragma once

#include <tandem/reductions/bounds/classes.hpp>

namespace tandem::reductions::detail {

struct SearchResult {
  /// One for each place, and one for each array.
  std::vector<long double> exponents;
  std::vector<long double> weights;
};

/// A local maximum from each of several starts, since the bound is not concave.
[[nodiscard]] std::vector<SearchResult> search_exponents(const ContractionTerms& terms,
                                                         double memory);

}  // namespace tandem::reductions::detail
