// How the catalogue keeps entries and problem reductions, and chains them at run time.
#pragma once

#include <tandem/experiments/catalogue/algorithm.hpp>

#include <memory>
#include <span>

namespace tandem::experiments::detail {

struct Link;
/// Reductions, each solved by the next, and an entry at the end.
using Chain = std::span<const std::shared_ptr<const Link>>;

struct Link {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  bool oblivious = false;
  std::string why_not_oblivious;
  AnyProblem from;
  /// Plans with the links that come after its own.
  std::function<AnyPlan(const Request&, const AnySizes&, Chain rest)> plan;

  /// This is an entry's.
  bool native = false;
  /// These are a reduction's.
  std::optional<AnyProblem> to{};
  std::string default_solver{};
  std::vector<ClassPair> keeps{};
};

/// What a reduction has planned of the next link's work.
class Subplans {
 public:
  void add(tcu::Count instances, const AnyPlan& plan);
  /// Adds those of a recursive call that is made so many times, and the bounds on its own work.
  void add_recursive(tcu::Count calls, const Subplans& inner, const std::vector<TimeBound>& own);

  /// Whether there is an instance, and every one is solved inside this class.
  [[nodiscard]] bool all_in(const reductions::AlgorithmClass& of) const;

  /// Turns what a reduction says of its own work into what holds for the whole.
  void complete(ReductionUse use, AnyPlan& whole) const;

 private:
  [[nodiscard]] std::vector<TimeBound> carried(const std::string& name, const TimeBound& own) const;

  /// Each with its number of instances.
  std::vector<std::pair<std::shared_ptr<const AnyPlan>, tcu::Count>> plans_;
  /// The own work of all recursive calls, if there is one; and whether each has claimed a bound.
  std::optional<TimeBound> recursive_work_;
  bool is_bounded_ = true;
};

}  // namespace tandem::experiments::detail
