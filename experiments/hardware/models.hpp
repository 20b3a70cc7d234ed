// Models of a product's time, fitted to measurements. docs/theory/real-units.md has the method.
#pragma once

#include <tandem/experiments/hardware/timings.hpp>

namespace tandem::experiments::detail {

struct FittedParameter {
  std::string name;
  /// It is infinite for the ℓ of a model whose α is 0.
  double best = 0;
  /// What other samples of such timings allow, with nearly as good a fit. `high` may be infinite.
  double low = 0;
  double high = 0;
  /// The best is the first or the last value that is tried, and one beyond fits nearly as well.
  bool may_lie_beyond = false;
};

struct FittedModel {
  std::string name;
  std::string formula;
  std::vector<FittedParameter> parameters{};
  /// Of the timings that it did not see: the seconds that it predicts for each, and its relative
  /// errors.
  std::vector<double> predicted{};
  double median_error = 0;
  double p90_error = 0;
};

struct HardwareFit {
  std::size_t fitted = 0;
  std::vector<Timing> scored;
  std::vector<FittedModel> models;
  /// How many different products the fitted timings are of.
  std::size_t shapes = 0;
};

/// Fits the first, third, ... timings, and scores the others. Throws InputError if there are too
/// few.
[[nodiscard]] HardwareFit fit_models(const std::vector<Timing>& timings);

}  // namespace tandem::experiments::detail
