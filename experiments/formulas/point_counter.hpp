#pragma once

#include <tandem/experiments/formulas/formula.hpp>
#include <tandem/experiments/run/run.hpp>

#include <exception>
#include <map>

namespace tandem::experiments::detail {

inline constexpr std::size_t kinds_of_cost = 3;

/// What `run` counts at one point, for each of CostFormulas::costs.
struct PointCounts {
  enum class Outcome {
    counted,
    /// A count would overflow, or take too long.
    out_of_reach,
    refused,
    /// The algorithm threw.
    failed
  };

  Outcome outcome = Outcome::out_of_reach;
  std::array<tcu::Count, kinds_of_cost> cost{};
  std::array<tcu::Count, kinds_of_cost> calls{};
  /// Those that counting executed on one machine, in steps of a few thousand.
  tcu::Count instructions = 0;

  explicit operator bool() const { return outcome == Outcome::counted; }
};

/// Counts one request at any points, each once.
class PointCounter {
 public:
  /// `catalogue` must outlive it. Throws what `run` would, if that can count no size at all,
  /// and IllegalInstruction if skipping passes changes a count.
  PointCounter(const Catalogue& catalogue, FormulaRequest request);

  [[nodiscard]] const PointCounts& at(const CostPoint& point);
  /// The same at a step of a domain, and the least ℓ that the request allows.
  [[nodiscard]] const PointCounts& at(const FormulaDomain& domain, tcu::Index step,
                                      tcu::Index side);
  /// The I/O machine alone, whose count may fit where the times overflow.
  [[nodiscard]] const PointCounts& ios_at(const CostPoint& point);
  /// A whole run, with its bounds. The point must have been counted.
  [[nodiscard]] Record record_at(const CostPoint& point) const;

  /// From now on, slow instructions are counted in full only at this side.
  void keep_patience_for(tcu::Index side) { patient_side_ = side; }

  [[nodiscard]] const Catalogue& catalogue() const { return catalogue_; }
  [[nodiscard]] bool counts(std::size_t cost) const;
  /// The request's own, which is the only one if it is fixed.
  [[nodiscard]] tcu::Index side() const { return tcu::side_of(request_.run.parameters.m); }
  [[nodiscard]] bool fixes_side() const { return request_.fixes_m; }
  [[nodiscard]] bool fixes_latency() const { return request_.fixes_latency; }
  [[nodiscard]] tcu::Count least_latency() const {
    return fixes_latency() ? request_.run.parameters.latency : 0;
  }

 private:
  [[nodiscard]] Request request_at(const CostPoint& point) const;
  [[nodiscard]] PointCounts count(const Request& request, bool skips = true);
  void test_marks();
  void find_largest_size();

  const Catalogue& catalogue_;
  FormulaRequest request_;
  tcu::Index largest_size_ = INT64_MAX;
  std::optional<tcu::Index> patient_side_;
  std::map<CostPoint, PointCounts> known_;
  std::map<CostPoint, PointCounts> known_ios_;
  std::exception_ptr last_error_;
};

}  // namespace tandem::experiments::detail
