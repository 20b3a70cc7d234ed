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

/// The machines of such a stack, on one whose costs are counted.
class Stack {
 public:
  /// `plans` come from the bottom up.
  Stack(tcu::Machine& bottom, const std::vector<ModelPlan>& plans);
  Stack(const Stack&) = delete;
  Stack& operator=(const Stack&) = delete;
  ~Stack();

  [[nodiscard]] tcu::Machine& top() const {
    return machines_.empty() ? bottom_ : *machines_.back();
  }

 private:
  tcu::Machine& bottom_;
  std::vector<std::unique_ptr<tcu::Machine>> machines_;
};

}  // namespace tandem::experiments::detail
