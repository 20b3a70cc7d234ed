#pragma once

#include <tandem/experiments/catalogue/measure.hpp>
#include <tandem/experiments/catalogue/model_reduction.hpp>
#include <tandem/experiments/text/errors.hpp>

namespace tandem::experiments::detail {

/// A model reduction is for other words than this instance's calls have.
class WordMisfit : public InputError {
 public:
  using InputError::InputError;
};

/// One algorithm out of a whole chain, on a stack of model reductions with the topmost first. It
/// also takes the options of the measures.
[[nodiscard]] Algorithm compose(Chain chain, const std::vector<ModelReduction>& stack,
                                const std::vector<Measure>& measures);

}  // namespace tandem::experiments::detail
