#pragma once

#include <tandem/experiments/catalogue/measure.hpp>
#include <tandem/experiments/catalogue/model_reduction.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <any>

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

/// What `read` gives. While a job is being prepared it is called once for each key, so all the
/// plans of a recursion see the same file, and that may be a pipe.
[[nodiscard]] std::any once_for_the_job(const std::string& key,
                                        const std::function<std::any()>& read);

}  // namespace tandem::experiments::detail
