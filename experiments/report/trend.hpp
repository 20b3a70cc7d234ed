// What a few points can say about how measured/bound grows. docs/theory/reproducing.md explains the
// rule.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <vector>

namespace tandem::experiments::detail {

/// How fast measured/bound may grow, as an exponent of the axis; and fall, for a Θ bound.
inline constexpr double slope_limit = 0.1;

/// By what factor the ratio of calls may rise, if it rises at every point. A logarithm does that,
/// and has a slope within the limit.
inline constexpr double drift_limit = 1.25;

/// Padding at worst doubles each of three sides.
inline constexpr double padding_limit = 8;

/// With less than this, a slope says more of a small input than of the bound.
inline constexpr std::size_t fewest_points = 5;
inline constexpr double least_span = 16;

/// From the most to the least in a bound's favour.
enum class Evidence { passes, unsettled, fails };

/// On log-log axes. With 99% confidence it is at most `margin` above `value`, and likewise below.
struct Slope {
  double value = 0;
  double margin = 0;
};

/// A positive quantity along an axis. Where it is random, each point is the mean of several seeds.
class Trend {
 public:
  /// By x. A point that has a value which is not positive is left out.
  using Samples = std::map<double, std::vector<double>>;

  explicit Trend(const Samples& samples);

  /// Whether there are enough points, far enough apart, for anything below.
  [[nodiscard]] bool is_long_enough() const;
  /// Where the upper half starts, and where it ends.
  [[nodiscard]] double from() const;
  [[nodiscard]] double to() const;

  /// By least squares on the upper half. Nothing unless it has two points.
  [[nodiscard]] std::optional<Slope> slope() const;
  /// Whether it rises at every point of the upper half, and by more than `drift_limit` in all.
  [[nodiscard]] bool drifts() const;

  /// Whether it stays bounded, if it is measured/bound and `bound` is the divisor.
  [[nodiscard]] Evidence evidence(const Trend& bound, bool mind_logarithms) const;

 private:
  /// In logarithms.
  struct Point {
    double x = 0;
    double y = 0;
    /// How far each seed is from the mean y.
    std::vector<double> offsets{};
  };

  [[nodiscard]] std::size_t upper_half() const;
  [[nodiscard]] std::size_t middle_from(std::size_t first) const;
  [[nodiscard]] double slope_between(std::size_t first, std::size_t last) const;
  [[nodiscard]] bool rises_from(std::size_t first) const;
  [[nodiscard]] bool outgrows_padding() const;
  [[nodiscard]] bool grows_steadily(const Trend& bound, bool as_a_logarithm) const;

  std::vector<Point> points_;
};

}  // namespace tandem::experiments::detail
