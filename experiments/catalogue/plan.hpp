// How an algorithm will run on one instance, and what is claimed for that run.
#pragma once

#include <tandem/experiments/catalogue/erasure.hpp>
#include <tandem/reductions/bounds/classes.hpp>
#include <tandem/reductions/bounds/unit_bounds.hpp>

#include <optional>
#include <string>
#include <vector>

namespace tandem::experiments {

/// A claimed TCU time for one instance, with every hidden constant taken as 1.
struct TimeBound {
  std::string source{};
  std::string formula;
  /// The coefficient of ℓ, and all the other terms.
  double calls = 0;
  double rest = 0;
  /// The condition under which it is claimed, and whether this instance meets it.
  std::string assumes{};
  bool applies = true;
  /// False for a correction or a refinement of what the source states.
  bool as_stated = true;
  /// It is a Θ bound, and so is claimed from below too.
  bool tight = false;
  /// Of one of `Claims::phase_bounds`, the phase that it is about.
  std::string phase{};
  /// The catalogue has put it together from the bounds of an algorithm and its reductions.
  bool carried = false;
  /// It is a claim of Chowdhury, Silvestri and Vella.
  bool of_paper = false;
  /// If this algorithm is known to miss the bound as stated, a sentence that says why.
  std::string reason{};

  [[nodiscard]] double value(tcu::Count latency) const {
    return rest + calls * static_cast<double>(latency);
  }
};

struct Claims {
  /// The last is the one that the algorithm attains.
  std::vector<TimeBound> time_bounds{};
  /// The classes whose I/O lower bounds cover the run. classes::any is added for every run. A run
  /// with no other class gets that of its reductions::Certificate, if it can have one.
  std::vector<reductions::Membership> classes{};
  /// A classical product that the run does wholly on the unit, if there is one.
  std::optional<reductions::UnitProduct> unit_product{};
  /// Bounds on single phases, as lemmas give.
  std::vector<TimeBound> phase_bounds{};
  /// The word of its calls, so that a model reduction for another word can be refused.
  std::optional<tcu::WordType> unit_word{};
  /// Classes whose sizes depend on the data, as the number of Seidel's squarings does. It is asked
  /// after a run. The products that they count must be formed with no loaded word.
  std::function<std::vector<reductions::Membership>()> classes_found{};
  /// Empty for the problem's usual method. If the run does other arithmetic, as Strassen's
  /// algorithm does, a few words that name it. Only runs of one method are each other's natives.
  std::string method{};
};

/// A solver in the class `from` puts a reduction's run in the class `to`.
struct ClassPair {
  reductions::AlgorithmClass from;
  reductions::AlgorithmClass to;
};

/// A problem reduction as one run uses it.
struct ReductionUse {
  std::string name;
  std::string from;
  std::string to;
  /// What solves the instances of `to`, and how many the whole run makes.
  std::string solver;
  tcu::Count instances = 0;
  /// Those of its KeptClasses that the solver is in.
  std::vector<ClassPair> kept{};
};

/// P is the class of a problem, or AnyProblem.
template <class P>
struct Plan {
  typename P::Solver solve;
  Claims claims{};
  /// What the algorithm's own options came to, for the record.
  Fields settings{};
  /// The catalogue fills this in, with the outermost first.
  std::vector<ReductionUse> reductions{};
};

using AnyPlan = Plan<AnyProblem>;

namespace detail {

template <class P>
AnyPlan erased_plan(const Plan<P>& plan) {
  return {erased_solver(plan.solve), plan.claims, plan.settings, plan.reductions};
}

inline constexpr const char* not_said_to_be_oblivious =
    "its entry does not say that the sizes alone decide its instructions";

}  // namespace detail
}  // namespace tandem::experiments
