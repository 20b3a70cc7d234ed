#include <tandem/experiments/formulas/growth.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tandem::experiments::detail {
namespace {

/// How far two estimates of a coefficient may be apart. That of a logarithm is rougher, since
/// levels and passes come in whole numbers.
constexpr double power_tolerance = 0.005;
constexpr double stair_tolerance = 0.3;
/// A power of s is shown if the coefficients that it leaves are this close.
constexpr double side_tolerance = 0.2;
constexpr double same_power = 1e-5;
constexpr int least_rungs = 4;

double distance(double x, double y) { return std::abs(x - y) / std::max(std::abs(x), std::abs(y)); }

/// Those on which two estimates so far apart agree.
int digits_within(double apart) {
  return apart < 1e-4 ? 4 : apart < 2e-3 ? 3 : apart < 5e-2 ? 2 : 1;
}

class Sequence {
 public:
  Sequence(const SizeLadder& ladder, const std::function<double(int)>& value)
      : base_(static_cast<double>(ladder.base)),
        first_(static_cast<double>(ladder.first)),
        last_(ladder.rungs - 1),
        window_(std::max(1, last_ / 4)),
        value_(value) {}

  /// Over so many of the last rungs.
  [[nodiscard]] double slope(int rungs) const {
    return std::log(value_(last_) / value_(last_ - rungs)) / std::log(base_) / rungs;
  }
  [[nodiscard]] int window() const { return window_; }

  [[nodiscard]] std::optional<Growth> as_power(double power, double tolerance) const {
    // Below a whole power come the lower ones, of which Richardson's method removes the first few.
    const int depth =
        power == std::round(power) ? std::min({3, static_cast<int>(power), last_ - window_}) : 0;
    std::optional<Growth> best;
    for (int terms = 0; terms <= depth; ++terms) {
      const double now = limit(power, last_, terms);
      const double apart = std::max(distance(now, limit(power, last_ - window_, terms)),
                                    distance(now, limit(power, last_ - 1, terms)));
      // A number of passes may stand still for many rungs, but was smaller further back.
      const bool has_risen = last_ >= 10 && limit(power, last_ / 2, terms) < 0.94 * now;
      if (has_risen || !(now > 0 && apart < tolerance)) continue;
      tolerance = apart;
      best = Growth{now, power, 0, 0, digits_within(apart)};
    }
    return best;
  }

  [[nodiscard]] std::optional<Growth> as_power_with_log(double power) const {
    const auto rise = [&](int rungs) {
      return (limit(power, last_, 0) - limit(power, last_ - rungs, 0)) / rungs / std::log2(base_);
    };
    const double apart =
        std::max({distance(rise(1), rise(2)), distance(rise(1), rise(window_)),
                  distance(rise(1), rise(last_ >= 20 ? 2 * last_ / 3 : last_ / 3))});
    if (rise(1) > 0 && apart < 6 * power_tolerance)
      return Growth{rise(1), power, 0, 1, digits_within(apart)};
    // It rises in stairs, of which the ladder has too few for more than one digit.
    const double whole = fitted_rise(power, 1);
    if (distance(whole, fitted_rise(power, last_ / 3)) < stair_tolerance &&
        whole * last_ * std::log2(base_) > limit(power, last_, 0) / 2)
      return Growth{whole, power, 0, 1, 1};
    return std::nullopt;
  }

  [[nodiscard]] Growth as_it_ends() const {
    const double power =
        std::round(100 * (last_ >= 10 ? slope(2 * last_ / 3) : slope(window_))) / 100;
    return {.coefficient = limit(power, last_, 0), .size = power, .digits = 2, .is_settled = false};
  }

 private:
  /// For each doubling of the size, by least squares over the rungs from `first` on.
  [[nodiscard]] double fitted_rise(double power, int first) const {
    double moment = 0;
    double spread = 0;
    for (int rung = first; rung <= last_; ++rung) {
      const double offset = rung - (first + last_) / 2.0;
      moment += offset * limit(power, rung, 0);
      spread += offset * offset;
    }
    return moment / spread / std::log2(base_);
  }

  [[nodiscard]] double limit(double power, int rung, int depth) const {
    if (depth == 0) return value_(rung) / std::pow(first_ * std::pow(base_, rung), power);
    const double weight = std::pow(base_, depth);
    return (weight * limit(power, rung, depth - 1) - limit(power, rung - 1, depth - 1)) /
           (weight - 1);
  }

  double base_;
  double first_;
  int last_;
  int window_;
  const std::function<double(int)>& value_;
};

}  // namespace

std::optional<Growth> growth_along(const SizeLadder& ladder,
                                   const std::function<double(int)>& value) {
  if (ladder.rungs < least_rungs) return std::nullopt;
  const Sequence sequence(ladder, value);
  const double slope = sequence.slope(1);
  if (!std::isfinite(slope) || !std::isfinite(sequence.slope(sequence.window())))
    return std::nullopt;
  const auto base = static_cast<double>(ladder.base);
  // A whole power, a half, or that of a recursion with a whole number of calls.
  for (const double power : {std::round(slope), std::round(2 * slope) / 2,
                             std::log(std::round(std::pow(base, slope))) / std::log(base)}) {
    if (const auto found = sequence.as_power(power, power_tolerance)) return found;
  }
  // Any other power has to be met far more closely, since it was chosen to fit.
  if (const auto found = sequence.as_power(slope, power_tolerance / 1000);
      found && sequence.window() > 1)
    return found;
  return sequence.as_power_with_log(std::round(sequence.slope(sequence.window())))
      .value_or(sequence.as_it_ends());
}

std::optional<Growth> with_side_power(const std::vector<SideGrowth>& sides) {
  std::optional<Growth> best = sides.front().growth;
  if (!best || sides.size() == 1) return best;
  const Growth first = *best;
  best->at_side = sides.front().side;
  const auto is_like = [&](const SideGrowth& x) {
    return x.growth && x.growth->is_settled && std::abs(x.growth->size - first.size) < same_power &&
           x.growth->logs == first.logs;
  };
  if (!std::ranges::all_of(sides, is_like)) return best;

  // N and s are both lengths, so their powers add up to a whole number; and levels count to base s.
  double least = side_tolerance;
  for (int lengths = -4; lengths <= 8; ++lengths) {
    for (const int side_logs : {0, -first.logs}) {
      const auto constant = [&](const SideGrowth& x) {
        const auto side = static_cast<double>(x.side);
        return x.growth->coefficient / std::pow(side, lengths - first.size) /
               std::pow(std::log2(side), side_logs);
      };
      double apart = 0;
      for (const SideGrowth& x : sides)
        apart = std::max(apart, distance(constant(x), constant(sides.front())));
      if (apart >= least) continue;
      least = apart;
      best->coefficient = constant(sides.front());
      best->side = lengths - first.size;
      best->side_logs = side_logs;
    }
  }
  if (digits_within(least) >= std::max(first.digits, 3)) best->at_side.reset();
  return best;
}

std::optional<Growth> quotient_of(const Growth& x, const Growth& y) {
  if (!x.is_settled || !y.is_settled) return std::nullopt;
  const auto difference = [](double a, double b) {
    return std::abs(a - b) < same_power ? 0 : a - b;
  };
  Growth ratio{x.coefficient / y.coefficient,
               difference(x.size, y.size),
               difference(x.side, y.side),
               x.logs - y.logs,
               std::min(x.digits, y.digits),
               x.at_side ? x.at_side : y.at_side,
               true,
               x.side_logs - y.side_logs};
  if (ratio.at_side) {
    const auto side = static_cast<double>(*ratio.at_side);
    ratio.coefficient *= std::pow(side, std::exchange(ratio.side, 0)) *
                         std::pow(std::log2(side), std::exchange(ratio.side_logs, 0));
  }
  return ratio;
}

double value_at(const Growth& growth, double size) {
  return growth.coefficient * std::pow(size, growth.size) * std::pow(std::log2(size), growth.logs);
}

}  // namespace tandem::experiments::detail
