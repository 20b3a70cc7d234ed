#pragma once

#include <tandem/experiments/catalogue/for_words.hpp>
#include <tandem/experiments/catalogue/problem_base.hpp>

namespace tandem::experiments {

struct VectorSizes {
  tcu::Index length = 0;
  tcu::WordType word = tcu::WordType::float64;

  friend bool operator==(const VectorSizes&, const VectorSizes&) = default;

  void name_sides(const auto& visit) { visit("length", length); }
};

/// A solver gets the row x, and an unwritten row y.
template <class T>
using PrefixSumsSignature = void(tcu::Machine&, tcu::View<T>, tcu::View<T>);

struct PrefixSumsSolver : ForWords<PrefixSumsSignature, double, tcu::Complex, tcu::Integer> {
  using ForWords::ForWords;
  PrefixSumsSolver(const ForWords& run, double growth = 0) : ForWords(run), error_growth(growth) {}

  /// A solver that only adds leaves this 0. Any other may also be off by up to this many times
  /// ε·max|x|.
  double error_growth = 0;
};

/// The problem y[k] = x[0] + ... + x[k].
class PrefixSums : public ProblemBase<VectorSizes, PrefixSumsSolver> {
 public:
  [[nodiscard]] static ProblemInfo info();
  explicit PrefixSums(const Request& request);
};

}  // namespace tandem::experiments
