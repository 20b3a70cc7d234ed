#pragma once

#include <tandem/experiments/run/passes/runner.hpp>

namespace tandem::experiments::detail {

/// The classes that a run is in, and so the lower bounds that it is held to.
class Coverage {
 public:
  /// After the job has run at least once. It may take more passes, for a certificate and for the
  /// words that the run needs of its input and output. The arguments must outlive it.
  Coverage(const Catalogue& catalogue, Runner& runner);

  /// On an I/O machine with these parameters, under this policy, where the run is known to take at
  /// most `counted` I/Os.
  [[nodiscard]] std::vector<reductions::LowerBound> io_bounds(em::Parameters parameters,
                                                              Policy policy,
                                                              std::optional<tcu::Count> counted);
  [[nodiscard]] const std::optional<reductions::TimeLowerBound>& direct_bound() const {
    return direct_;
  }

 private:
  [[nodiscard]] std::optional<reductions::Membership> certificate();
  [[nodiscard]] std::vector<reductions::LowerBound> bounds_at(em::Parameters parameters) const;
  void follow_words(bool patient);
  void take_as_moved(tcu::Count words);

  const Catalogue& catalogue_;
  Runner& runner_;
  std::vector<reductions::Membership> classes_;
  std::optional<reductions::TimeLowerBound> direct_;
  /// The words of input and output: as the problem declares them, and as the bounds take them.
  tcu::Count declared_;
  tcu::Count moved_;
  /// Whether a pass has found `moved_`, if one was tried.
  std::optional<bool> followed_;
};

/// Whether a bound covers only the schedules of one run's instructions.
[[nodiscard]] bool is_about_one_run(const reductions::LowerBound& bound);

}  // namespace tandem::experiments::detail
