// An algorithm's costs as formulas, inferred from its counts. docs/theory/formulas.md has the
// method.
#pragma once

#include <tandem/experiments/catalogue/catalogue.hpp>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace tandem::experiments {

/// A size N, a unit of s×s, and ℓ.
struct CostPoint {
  tcu::Index size = 1;
  tcu::Index side = 1;
  tcu::Count latency = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the 0 of a comparison for a pointer.
  friend auto operator<=>(const CostPoint&, const CostPoint&) = default;
};

/// ℓ^latency · base^k · N^size · k^levels · s^side · (log₂s)^side_logs
struct Monomial {
  int latency = 0;
  tcu::Count base = 1;
  int size = 0;
  int levels = 0;
  int side = 0;
  int side_logs = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the 0 of a comparison for a pointer.
  friend auto operator<=>(const Monomial&, const Monomial&) = default;
};

struct FormulaTerm {
  tcu::Count numerator = 0;
  tcu::Count denominator = 1;
  Monomial of;
};
/// Those without ℓ come first, and of each kind those that grow fastest.
using Formula = std::vector<FormulaTerm>;

/// Where formulas hold: at the sizes unit·q, or unit·base^k, where unit = factor·s^side_power.
struct FormulaDomain {
  enum class Steps { multiples, powers, powers_of_side };

  Steps steps = Steps::multiples;
  tcu::Index factor = 1;
  int side_power = 1;
  /// For Steps::powers.
  tcu::Index base = 2;
  bool side_is_power_of_two = false;
  /// Of q or k, and of s.
  tcu::Index least_step = 1;
  tcu::Index least_side = 1;
  /// If the formulas fail at a very large side: the last one before it at which they were
  /// confirmed.
  std::optional<tcu::Index> largest_side{};
  /// If no size could be counted that is far too large for the given M: the largest confirmed one.
  std::optional<tcu::Index> largest_size{};
  /// Some of these points cannot be run, and the formulas say nothing of those.
  bool has_refusals = false;

  [[nodiscard]] tcu::Index base_at(tcu::Index side) const {
    return steps == Steps::powers_of_side ? side : base;
  }
  /// N for this q or k. Nothing if it is too large for an index.
  [[nodiscard]] std::optional<tcu::Index> size_at(tcu::Index step, tcu::Index side) const;
  /// The q or k of a point. Nothing if the point lies outside.
  [[nodiscard]] std::optional<tcu::Index> step_of(const CostPoint& point) const;
};

/// coefficient · N^size · s^side · (log₂N)^logs · (log₂s)^side_logs, as N grows. The coefficient is
/// an estimate.
struct Growth {
  double coefficient = 0;
  double size = 0;
  double side = 0;
  int logs = 0;
  /// How many digits of the coefficient the counts agree on.
  int digits = 4;
  /// If the coefficient changes with s: the side that it is for.
  std::optional<tcu::Index> at_side{};
  /// If not, the counts show no limit, and this only describes the largest of them.
  bool is_settled = true;
  int side_logs = 0;
};

struct CostFormula {
  /// Nothing if no exact form was found.
  std::optional<Formula> exact;
  /// Its terms that grow fastest with N. These and all below are at ℓ = 0, unless ℓ is fixed.
  Formula leading{};
  std::optional<Growth> estimate{};
  std::optional<Growth> lower_bound{};
  std::string bound_source{};
  std::string bound_covers{};
  /// Of the cost to its bound.
  std::optional<Growth> ratio{};
  /// As in a record, or empty if there is no bound.
  std::string bound_proof{};
};

struct FormulaRequest {
  /// It has no size and no files.
  Request run;
  /// The formulas are for the run's own m or ℓ, in place of a symbol. A run with its own M fixes m.
  bool fixes_m = false;
  bool fixes_latency = false;
  /// As for a report: confirm at fewer sides, give up sooner on points that are slow to count, and
  /// find no leading terms unless some cost has an exact form.
  bool is_brief = false;
  /// Each instruction takes long, as one from an interpreter does. The formulas are fitted as
  /// usual, but are confirmed as far as usual only at their least side.
  bool has_slow_instructions = false;
};

struct CostFormulas {
  FormulaRequest request;
  std::string summary;
  /// What the problem generates for a size N.
  std::string instance;
  /// Nothing if no cost has an exact form.
  std::optional<FormulaDomain> domain{};
  /// The TCU time, the weak time and the I/Os. Nothing for a machine that was not asked for.
  std::array<std::optional<CostFormula>, 3> costs{};
  /// The points that the formulas were found from, the others at which all of them agreed, and the
  /// largest N and s of each kind.
  tcu::Count fitted = 0;
  tcu::Count confirmed = 0;
  CostPoint largest_fitted{};
  CostPoint largest_confirmed{};
  /// Those at which the leading terms were estimated.
  std::vector<tcu::Index> estimated_sides{};
  /// The checks that failed in the runs that gave the lower bounds.
  std::vector<std::string> failures{};

  /// What formula number `cost` gives. Nothing if there is none, if the point lies outside the
  /// domain, or if the value is no count.
  [[nodiscard]] std::optional<tcu::Count> value_at(std::size_t cost, const CostPoint& point) const;
};

/// Throws InputError for a request that cannot be counted without data.
[[nodiscard]] CostFormulas find_formulas(const Catalogue& catalogue, const FormulaRequest& request);

}  // namespace tandem::experiments
