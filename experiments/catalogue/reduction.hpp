// A problem reduction: P solved through instances of Q, by whatever algorithm is plugged in.
#pragma once

#include <tandem/experiments/catalogue/link.hpp>

namespace tandem::experiments {

/// An algorithm for Q, planned for instances of one size. Call it as a solver of Q is called. Its
/// work is booked under its own name, apart from the reduction's.
template <Problem Q>
struct Subroutine {
  std::string name;
  typename Q::Solver solver;

  template <class... Operands>
  decltype(auto) operator()(tcu::Machine& machine, const Operands&... operands) const {
    const auto phase = machine.phase(name);
    return solver(machine, operands...);
  }
};

/// Stands for the algorithm for Q that the user has chosen.
template <Problem Q>
class Oracle {
 public:
  /// For so many instances of these sizes; at most, if that depends on the data.
  [[nodiscard]] Subroutine<Q> plan(const typename Q::Sizes& sizes, tcu::Count instances = 1) {
    const detail::Link& link = *chain_.front();
    Plan<Q> made =
        std::any_cast<const detail::Planner<Q>&>(link.planner)(request_, sizes, chain_.subspan(1));
    subplans_.add(instances, made.claims, made.settings, made.reductions);
    return {link.name, std::move(made.solve)};
  }

 private:
  friend class Catalogue;
  Oracle(const Request& request, detail::Chain chain) : request_(request), chain_(chain) {}

  const Request& request_;
  detail::Chain chain_;
  detail::Subplans subplans_;
};

/// If the algorithm for Q is in the class `from`, the whole is in the class `to`. Only then do the
/// lower bounds of `to` cover the run, and carry over to Q.
template <Problem P>
struct KeptClass {
  reductions::AlgorithmClass from;
  reductions::AlgorithmClass to;
  /// The size by which `to` measures the instance of P.
  std::function<tcu::Count(const typename P::Sizes&)> size;
};

template <Problem P, Problem Q>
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

}  // namespace tandem::experiments
