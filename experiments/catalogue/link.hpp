// How the catalogue keeps entries and problem reductions, and chains them at run time.
#pragma once

#include <tandem/experiments/catalogue/algorithm.hpp>

#include <any>
#include <memory>
#include <span>
#include <typeindex>

namespace tandem::experiments::detail {

struct Link;
/// Reductions, each solved by the next, and an entry at the end.
using Chain = std::span<const std::shared_ptr<const Link>>;

/// Plans with the links that come after its own.
template <Problem P>
using Planner = std::function<Plan<P>(const Request&, const typename P::Sizes&, Chain rest)>;

struct ProblemType {
  ProblemInfo info;
  std::type_index type;

  template <Problem P>
  static ProblemType of() {
    return {P::info(), typeid(P)};
  }
};

struct Link {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  bool oblivious = false;
  std::string why_not_oblivious;
  ProblemType from;
  /// A Planner for that problem.
  std::any planner;
  std::function<Job(const Request&, Chain rest)> prepare;

  /// These are a reduction's.
  std::optional<ProblemType> to{};
  std::string default_solver{};
  std::vector<ClassPair> keeps{};
  /// This is an entry's.
  bool native = false;
};

/// Of an Entry<P> or a Reduction<P, Q>.
template <Problem P, class Described>
Link link_of(const Described& x, const Planner<P>& planner) {
  const auto prepare = [planner](const Request& request, Chain rest) {
    Request for_instance = request;
    for_instance.seed = request.instance_seed.value_or(request.seed);
    const auto instance = std::make_shared<const P>(for_instance);
    const Plan<P> plan = planner(request, instance->sizes(), rest);
    return Job{instance->describe(), plan.claims, plan.settings, plan.reductions,
               [solve = plan.solve, instance](tcu::Machine& machine) {
                 return instance->place(machine, solve);
               }};
  };
  return {x.name,  x.summary, x.options, x.oblivious, x.why_not_oblivious, ProblemType::of<P>(),
          planner, prepare};
}

inline constexpr const char* not_said_to_be_oblivious =
    "its entry does not say that the sizes alone decide its instructions";

/// What a reduction has planned of the next link's work.
class Subplans {
 public:
  void add(tcu::Count instances, Claims claims, Fields settings, std::vector<ReductionUse> uses);
  /// Adds those of a recursive call that is made so many times, and the bounds on its own work.
  void add_recursive(tcu::Count calls, const Subplans& inner, const std::vector<TimeBound>& own);

  /// Whether there is an instance, and every one is solved inside this class.
  [[nodiscard]] bool all_in(const reductions::AlgorithmClass& of) const;

  /// Turns what a reduction says of its own work into what holds for the whole.
  void complete(ReductionUse use, Claims& claims, Fields& settings,
                std::vector<ReductionUse>& uses) const;

 private:
  struct Subplan {
    Claims claims;
    Fields settings;
    std::vector<ReductionUse> uses;
  };

  [[nodiscard]] std::vector<TimeBound> carried(const std::string& name, const TimeBound& own) const;

  /// Each with its number of instances.
  std::vector<std::pair<std::shared_ptr<const Subplan>, tcu::Count>> plans_;
  /// The own work of all recursive calls, if there is one; and whether each has claimed a bound.
  std::optional<TimeBound> recursive_work_;
  bool is_bounded_ = true;
};

}  // namespace tandem::experiments::detail
