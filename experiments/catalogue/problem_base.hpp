#pragma once

#include <tandem/experiments/catalogue/dense_trial.hpp>
#include <tandem/experiments/catalogue/erasure.hpp>

#include <functional>
#include <memory>
#include <utility>

namespace tandem::experiments {

/// The usual way to meet the Problem concept. A subclass adds `info()`, and a constructor that
/// sets `sizes_` and `instance_` and calls `keep`.
template <class SizesType, class SolverType>
class ProblemBase {
 public:
  using Sizes = SizesType;
  using Solver = SolverType;

  [[nodiscard]] Sizes sizes() const { return sizes_; }
  [[nodiscard]] InstanceInfo describe() const { return instance_; }
  [[nodiscard]] std::unique_ptr<Trial> place(tcu::Machine& machine, const Solver& solver) const {
    return place_(machine, solver);
  }

 protected:
  /// For a solver that takes only views.
  void keep(DenseTrial description) { keep(trials_of(std::move(description))); }
  void keep(TrialMaker place) {
    place_ = [place = std::move(place)](tcu::Machine& machine, const Solver& solver) {
      return place(machine, detail::erased_solver(solver));
    };
  }

  /// For a trial of its own: keeps the instance's data, whose type may depend on the word. Each
  /// machine then gets a `Placed(machine, data, solver)`.
  template <std::derived_from<Trial> Placed, class Data>
  void keep(Data data) {
    place_ = [kept = std::make_shared<const Data>(std::move(data))](tcu::Machine& machine,
                                                                    const Solver& solver) {
      return std::make_unique<Placed>(machine, *kept, solver);
    };
  }

  Sizes sizes_;
  InstanceInfo instance_;

 private:
  std::function<std::unique_ptr<Trial>(tcu::Machine&, const Solver&)> place_;
};

}  // namespace tandem::experiments
