// A problem reduction: P solved through instances of Q, by whatever algorithm is plugged in.
#pragma once

#include <tandem/experiments/catalogue/link.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/tcu/recurring.hpp>

namespace tandem::experiments {

/// An algorithm for Q, planned for instances of one size. Call it as a solver of Q is called. Its
/// work is booked under its own name, apart from the reduction's.
template <class Q>
struct Subroutine {
  std::string name;
  typename Q::Solver solver;

  decltype(auto) operator()(tcu::Machine& machine, const auto&... operands) const {
    const auto phase = machine.phase(name);
    return solver(machine, operands...);
  }
};

/// The reduction itself, planned for smaller instances of one size. Call it as a solver of P is
/// called.
template <class P>
class Recursive {
 public:
  explicit Recursive(std::shared_ptr<const typename P::Solver> solver)
      : solver_(std::move(solver)) {}

  void operator()(tcu::Machine& machine, const auto&... operands) const {
    tcu::Recurring::Key key{reinterpret_cast<tcu::Index>(solver_.get())};
    for (const tcu::Operand& x : detail::operands_of(operands...))
      key.insert(key.end(), {x.rows(), x.cols(), x.evenly_spaced() ? 1 : 0,
                             x.array().reserved || x.comes_from_hold() ? 1 : 0});
    tcu::Recurring::run(machine, key, [&](tcu::Machine& on) { (*solver_)(on, operands...); });
  }

 private:
  std::shared_ptr<const typename P::Solver> solver_;
};

namespace detail {

/// One level of a reduction, while it is planned. Oracle is the typed face of these functions.
struct Level;
[[nodiscard]] Subroutine<AnyProblem> plan_instances(Level& level, const AnySizes& sizes,
                                                    tcu::Count instances);
/// `problem` is the type of the reduction's own.
[[nodiscard]] std::shared_ptr<const AnySolver> recurse(Level& level, std::type_index problem,
                                                       const AnySizes& sizes, tcu::Count calls);
[[nodiscard]] bool solves_within(const Level& level, const reductions::AlgorithmClass& of);

/// Plans instances after the level itself is planned, so that nothing is claimed of them.
struct LaterPlans {
  std::function<Subroutine<AnyProblem>(const AnySizes&)> plan;
  /// How many come after the reduction.
  std::size_t links = 0;
};
[[nodiscard]] LaterPlans later_plans(const Level& level);

}  // namespace detail

/// Stands for the algorithm for Q that the user has chosen.
template <class Q>
class Oracle {
 public:
  explicit Oracle(detail::Level& level) : level_(level) {}
  explicit Oracle(const Oracle<AnyProblem>* any) : level_(any->level_) {}

  /// For so many instances of these sizes; at most, if that depends on the data.
  [[nodiscard]] Subroutine<Q> plan(const typename Q::Sizes& sizes, tcu::Count instances = 1) {
    const auto [name, solver] =
        detail::plan_instances(level_, detail::erased_sizes(sizes), instances);
    return {name, detail::typed_solver<typename Q::Solver>(solver)};
  }

  /// For so many calls of this same reduction, whose problem is P, on these smaller sizes. Its plan
  /// is asked once for each size. Recurse before you plan an instance of Q.
  template <class P = AnyProblem>
  [[nodiscard]] Recursive<P> recurse(const typename P::Sizes& sizes, tcu::Count calls = 1) {
    // Sizes that can be compared are kept, for the later calls.
    using Kept = std::conditional_t<std::equality_comparable<typename P::Sizes>, typename P::Sizes,
                                    decltype(sizes)>;
    const auto solver =
        detail::recurse(level_, typeid(P), detail::erased_sizes(Kept(sizes)), calls);
    if constexpr (std::same_as<typename P::Solver, AnySolver>) {
      return Recursive<P>(solver);
    } else {
      return Recursive<P>({solver, &std::any_cast<const typename P::Solver&>(solver->typed)});
    }
  }

  /// Whether every instance that has been planned is solved inside this class.
  [[nodiscard]] bool solves_within(const reductions::AlgorithmClass& of) const {
    return detail::solves_within(level_, of);
  }

  [[nodiscard]] detail::LaterPlans later() const { return detail::later_plans(level_); }

 private:
  template <class>
  friend class Oracle;

  detail::Level& level_;
};

/// If the algorithm for Q is in the class `from`, the whole is in the class `to`. Only then do the
/// lower bounds of `to` cover the run, and carry over to Q.
template <class P>
struct KeptClass {
  reductions::AlgorithmClass from;
  reductions::AlgorithmClass to;
  /// The size by which `to` measures the instance of P.
  std::function<tcu::Count(const typename P::Sizes&)> size{};
  /// In place of `size`, for a class that has several.
  std::function<reductions::Membership(const typename P::Sizes&)> membership{};
};

/// P and Q are the classes of problems, or both are AnyProblem.
template <class P, class Q>
struct Reduction {
  std::string name;
  std::string summary;
  /// What solves Q unless `--via` says otherwise. It must be in the catalogue already.
  std::string default_solver;
  /// As an Entry's, and it asks the oracle for its subroutines. A time bound among its claims is on
  /// its own work alone, and the catalogue adds that of the instances.
  std::function<Plan<P>(const Request&, const typename P::Sizes&, Oracle<Q>&)> plan;
  std::vector<KeptClass<P>> keeps{};
  std::vector<Option> options{};
  /// Its own instructions depend on the sizes alone; and if they do not, why.
  bool oblivious = false;
  std::string why_not_oblivious = detail::not_said_to_be_oblivious;
};

using AnyOracle = Oracle<AnyProblem>;
using AnyReduction = Reduction<AnyProblem, AnyProblem>;

namespace detail {

template <Problem P, Problem Q>
AnyReduction erased_reduction(const Reduction<P, Q>& x) {
  AnyReduction erased{x.name, x.summary, x.default_solver, {},
                      {},     x.options, x.oblivious,      x.why_not_oblivious};
  if (x.plan) {
    erased.plan = [plan = x.plan](const Request& request, const AnySizes& sizes, AnyOracle& any) {
      Oracle<Q> oracle(&any);
      return erased_plan(plan(request, typed_sizes<typename P::Sizes>(sizes), oracle));
    };
  }
  const auto on_any = [](auto typed) {
    return [typed](const AnySizes& sizes) { return typed(typed_sizes<typename P::Sizes>(sizes)); };
  };
  for (const KeptClass<P>& kept : x.keeps) {
    erased.keeps.push_back({kept.from, kept.to, on_any(kept.size)});
    if (kept.membership) erased.keeps.back().membership = on_any(kept.membership);
  }
  return erased;
}

/// The problem of a typed reduction, whose recursion compares the typed sizes.
template <Problem P, class Sizes = typename P::Sizes>
AnyProblem reduced_problem() {
  AnyProblem problem = erased_problem<P>();
  problem.same_sizes = nullptr;
  if constexpr (std::equality_comparable<Sizes>) {
    problem.same_sizes = [](const AnySizes& x, const AnySizes& y) {
      return typed_sizes<Sizes>(x) == typed_sizes<Sizes>(y);
    };
  }
  return problem;
}

[[nodiscard]] Link link_of(const AnyProblem& from, const AnyProblem& to,
                           const AnyReduction& reduction);

}  // namespace detail
}  // namespace tandem::experiments
