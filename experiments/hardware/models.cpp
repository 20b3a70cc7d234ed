#include <tandem/experiments/hardware/models.hpp>
#include <tandem/experiments/problems/random_entries.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <Eigen/Cholesky>
#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <set>

namespace tandem::experiments::detail {
namespace {

using Terms = Eigen::Vector4d;

/// The seconds are a sum of terms with coefficients of at least 0. The terms are the arithmetic,
/// the calls, the words and the launch, and a model leaves out those that it lacks. One more
/// parameter is tried from a list.
struct TimeModel {
  const char* name;
  const char* formula;
  enum class Arithmetic { flops, roofline, unit } arithmetic;
  bool has_words;
  bool has_launch;

  [[nodiscard]] std::vector<double> candidates() const {
    if (arithmetic == Arithmetic::unit) return {16, 32, 64, 128, 256};
    std::vector<double> tried{1};
    while (arithmetic == Arithmetic::roofline && tried.back() < 16'000)
      tried.push_back(std::exp2(0.25) * tried.back());
    return tried;
  }

  [[nodiscard]] Terms terms(const Timing& t, double tried) const {
    const double work = t.products * t.rows * t.inner * t.cols;
    const double words = t.products * (t.rows * t.inner + t.inner * t.cols + t.rows * t.cols);
    Terms all(arithmetic == Arithmetic::roofline ? std::max(work, tried * words) : work, 0,
              has_words ? words : 0, has_launch ? 1 : 0);
    if (arithmetic != Arithmetic::unit) return all;
    all[1] = t.products * std::ceil(t.inner / tried) * std::ceil(t.cols / tried);
    all[0] = all[1] * std::max(t.rows, tried) * tried;
    return all;
  }

  [[nodiscard]] std::vector<std::pair<const char*, double>> parameters(const Terms& coefficients,
                                                                       double tried) const {
    std::vector<std::pair<const char*, double>> named{{"alpha", coefficients[0]}};
    if (arithmetic == Arithmetic::roofline || has_words)
      named.emplace_back("beta", has_words ? coefficients[2] : tried * coefficients[0]);
    if (has_launch) named.emplace_back("gamma", coefficients[3]);
    if (arithmetic == Arithmetic::unit)
      // ℓ is measured in units of α, so where that is 0 no value is large enough.
      named.insert(named.end(), {{"s", tried},
                                 {"latency", coefficients[0] > 0 ? coefficients[1] / coefficients[0]
                                                                 : HUGE_VAL}});
    return named;
  }
};

struct Solution {
  Terms coefficients = Terms::Zero();
  double tried = 0;
  /// The sum of the squared relative errors.
  double loss = HUGE_VAL;
  /// Other coefficients with the same loss. They exist if the timings cannot tell two terms apart,
  /// as the calls and the unit's time cannot be where all products have as many rows.
  std::vector<Terms> rivals{};
};

/// With so few terms, the best coefficients of at least 0 are found by trying every set of them.
/// Each timing counts so many `times`.
Solution solve_model(const std::vector<Terms>& rows, const std::vector<int>& times, double tried) {
  Eigen::Matrix4d gram = Eigen::Matrix4d::Zero();
  Terms sums = Terms::Zero();
  double count = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Terms weighted = times[k] * rows[k];
    count += times[k];
    sums += weighted;
    gram += rows[k] * weighted.transpose();
  }
  std::vector<Solution> solutions;
  for (int set = 1; set < 16; ++set) {
    Terms scale;
    for (int i = 0; i < 4; ++i)
      scale[i] = (set >> i & 1) != 0 && gram(i, i) > 0 ? 1 / std::sqrt(gram(i, i)) : 0;
    if ((scale.array() > 0).count() != std::popcount(static_cast<unsigned>(set))) continue;
    const Eigen::Matrix4d scaled =
        scale.asDiagonal() * gram * scale.asDiagonal() + 1e-13 * Eigen::Matrix4d::Identity();
    const Terms found = scale.cwiseProduct(scaled.ldlt().solve(scale.cwiseProduct(sums)));
    const double loss = std::max(count - 2 * found.dot(sums) + found.dot(gram * found), 1e-9);
    if (found.minCoeff() >= 0) solutions.push_back({found, tried, loss});
  }
  // The first term alone is always among them, since it and the times are positive.
  Solution best = *std::ranges::min_element(solutions, {}, &Solution::loss);
  const Terms shares = (gram.diagonal() / count).cwiseSqrt();
  for (const Solution& other : solutions) {
    const Terms change = (other.coefficients - best.coefficients).cwiseProduct(shares);
    if (other.loss <= (1 + 1e-6) * best.loss + 1e-11 * count && change.cwiseAbs().maxCoeff() > 1e-2)
      best.rivals.push_back(other.coefficients);
  }
  return best;
}

/// Between two values it interpolates.
double percentile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  const double place = share * static_cast<double>(values.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  const double above = values[std::min(below + 1, values.size() - 1)];
  return std::lerp(values[below], above, place - std::floor(place));
}

constexpr double nearly_as_good = 1.1;

std::vector<Terms> relative_terms(const TimeModel& model, const std::vector<Timing>& timings,
                                  double tried) {
  std::vector<Terms> rows;
  rows.reserve(timings.size());
  for (const Timing& timing : timings)
    rows.emplace_back(model.terms(timing, tried) / timing.seconds);
  return rows;
}

/// Resampling shows neither the rivals of the best fit, nor that s is best only among those tried.
void admit_what_resampling_misses(const TimeModel& model, const std::vector<Timing>& seen,
                                  const Solution& best, std::vector<FittedParameter>& parameters) {
  for (const Terms& rival : best.rivals) {
    const auto values = model.parameters(rival, best.tried);
    for (std::size_t k = 0; k < parameters.size(); ++k) {
      parameters[k].low = std::min(parameters[k].low, values[k].second);
      parameters[k].high = std::max(parameters[k].high, values[k].second);
    }
  }
  const std::vector<double> tried = model.candidates();
  for (FittedParameter& x : parameters) {
    if (std::isinf(x.low)) x.low = 0;
    if (x.name != "s" || (x.best != tried.front() && x.best != tried.back())) continue;
    const double beyond = x.best == tried.front() ? x.best / 2 : x.best * 2;
    x.may_lie_beyond =
        solve_model(relative_terms(model, seen, beyond), std::vector(seen.size(), 1), beyond)
            .loss <= nearly_as_good * best.loss;
  }
}

FittedModel fit_model(const TimeModel& model, const std::vector<Timing>& seen,
                      const std::vector<Timing>& unseen) {
  constexpr int resamples = 100;
  const std::vector<double> candidates = model.candidates();
  std::vector<std::vector<Terms>> rows(candidates.size());
  for (std::size_t c = 0; c < candidates.size(); ++c)
    rows[c] = relative_terms(model, seen, candidates[c]);
  Solution best;
  std::map<std::string, std::vector<double>> allowed;
  for (int sample = 0; sample <= resamples; ++sample) {
    std::vector<int> times(seen.size(), sample == 0 ? 1 : 0);
    for (tcu::Index k = 0; sample > 0 && k < std::ssize(seen); ++k)
      ++times[RandomEntries(1, 0).bits(sample, k) % seen.size()];
    std::vector<Solution> found;
    for (std::size_t c = 0; c < candidates.size(); ++c)
      found.push_back(solve_model(rows[c], times, candidates[c]));
    const Solution least = *std::ranges::min_element(found, {}, &Solution::loss);
    if (sample == 0) best = least;
    for (const Solution& solution : found) {
      if (solution.loss > nearly_as_good * least.loss) continue;
      for (const auto& [name, value] : model.parameters(solution.coefficients, solution.tried))
        allowed[name].push_back(value);
    }
  }

  FittedModel fitted{model.name, model.formula};
  for (const auto& [name, value] : model.parameters(best.coefficients, best.tried)) {
    std::vector<double>& values = allowed[name];
    std::ranges::sort(values);
    const std::size_t tail = values.size() / 40;
    fitted.parameters.push_back({name, value, std::min(value, values[tail]),
                                 std::max(value, values[values.size() - 1 - tail])});
  }
  admit_what_resampling_misses(model, seen, best, fitted.parameters);
  std::vector<double> errors;
  errors.reserve(unseen.size());
  for (const Timing& timing : unseen)
    errors.push_back(std::abs(
        fitted.predicted.emplace_back(model.terms(timing, best.tried).dot(best.coefficients)) /
            timing.seconds -
        1));
  fitted.median_error = percentile(errors, 0.5);
  fitted.p90_error = percentile(errors, 0.9);
  return fitted;
}

}  // namespace

HardwareFit fit_models(const std::vector<Timing>& timings) {
  constexpr std::size_t fewest = 12;
  if (timings.size() < fewest) {
    refuse("{} timings are too few, since half of them must fix five parameters; give at least {}",
           timings.size(), fewest);
  }
  std::vector<Timing> seen;
  HardwareFit fit;
  for (std::size_t k = 0; k < timings.size(); ++k)
    (k % 2 == 0 ? seen : fit.scored).push_back(timings[k]);
  fit.fitted = seen.size();
  std::set<std::array<double, 4>> shapes;
  for (const Timing& t : seen) shapes.insert({t.rows, t.inner, t.cols, t.products});
  fit.shapes = shapes.size();
  using enum TimeModel::Arithmetic;
  for (const TimeModel& model :
       {TimeModel{"flops", "α·work", flops, false, false},
        {"roofline", "max(α·work, β·words)", roofline, false, false},
        {"roofline+launch", "max(α·work, β·words) + γ", roofline, false, true},
        {"flops+io+launch", "α·work + β·words + γ", flops, true, true},
        {"tcu", "α·unit", unit, false, false},
        {"tcu+io+launch", "α·unit + β·words + γ", unit, true, true}})
    fit.models.push_back(fit_model(model, seen, fit.scored));
  return fit;
}

}  // namespace tandem::experiments::detail
