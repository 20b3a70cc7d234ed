// The one trial of every problem whose solver gets a list of arrays, with the answer in the last.
#pragma once

#include <tandem/experiments/catalogue/any_problem.hpp>

namespace tandem::experiments {

/// Owns an array of any word.
struct AnyArray {
  template <tcu::Word T>
  AnyArray(tcu::Array<T>&& array)
      : operand(array.operand()), owner(std::make_shared<const tcu::Array<T>>(std::move(array))) {}

  tcu::Operand operand;
  std::shared_ptr<const void> owner;
};

/// A trial after its solver has run.
struct Solved {
  tcu::Machine& machine;
  Operands operands;
  double error_growth = 0;

  template <tcu::Word T>
  [[nodiscard]] tcu::View<T> answer() const {
    return tcu::View<T>(operands.back());
  }
  /// The answer's entries, row by row.
  template <tcu::Word T>
  [[nodiscard]] std::vector<T> words() const {
    return machine.inspect(answer<T>());
  }
};

/// All in which such trials differ.
struct DenseTrial {
  /// Gives the solver's operands.
  std::function<std::vector<AnyArray>(tcu::Machine&)> place;
  std::function<Assessment(const Solved&)> check;
  /// The figures that come from the answer.
  std::function<Fields(const Solved&)> result{};
  /// By default, as a Matrix Market array.
  std::function<void(std::ostream&, const Solved&)> write{};
  std::function<void(std::ostream&, const Solved&)> write_csv{};
  /// Any rounding makes the answer wrong, although its words are no integers.
  bool exact = false;
  /// If the answer is more than the last array.
  std::function<Answer(const Solved&)> answer{};
  /// By default, the last array as a matrix.
  std::function<void(std::ostream&, const Solved&)> write_npy{};
};

[[nodiscard]] TrialMaker trials_of(DenseTrial description);

}  // namespace tandem::experiments
