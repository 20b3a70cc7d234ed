#pragma once

#include <tandem/experiments/run/passes/runner.hpp>

namespace tandem::experiments::detail {

/// The classes that a run is in, and so the lower bounds that it is held to.
class Coverage {
 public:
  /// After the job has run at least once. It may take more passes, for a certificate and for the
  /// words that the run needs of its input and output. The runner must outlive it.
  explicit Coverage(Runner& runner);

  /// An I/O machine under a policy, on which the run is known to take at most `counted` I/Os.
  struct Setting {
    em::Parameters parameters;
    Policy policy = Policy::theorem;
    std::optional<tcu::Count> counted{};
  };

  /// The bounds in each setting, with the largest first. All take the same words of input and
  /// output.
  [[nodiscard]] std::vector<std::vector<reductions::LowerBound>> io_bounds(
      const std::vector<Setting>& settings);
  /// The classes whose arithmetic the machines have seen.
  [[nodiscard]] const std::vector<reductions::Membership>& arithmetic() const {
    return arithmetic_;
  }

 private:
  [[nodiscard]] std::optional<reductions::Membership> certificate();
  [[nodiscard]] std::vector<reductions::LowerBound> bounds_at(const Setting& setting);
  void settle_words(const Setting& setting);
  void follow_words(bool patient);
  void take_as_moved(tcu::Count words);

  Runner& runner_;
  std::vector<reductions::Membership> classes_;
  std::vector<reductions::Membership> arithmetic_;
  /// The words of input and output: as the problem declares them, and as the bounds take them.
  tcu::Count declared_;
  tcu::Count moved_;
  /// Whether a pass has found `moved_`, if one was tried.
  std::optional<bool> followed_;
  /// By M and B, since some bounds take a search.
  std::map<std::pair<em::Index, em::Index>, std::vector<reductions::LowerBound>> known_bounds_;
};

/// Whether a bound covers only the schedules of one run's instructions.
[[nodiscard]] bool is_about_one_run(const reductions::LowerBound& bound);

}  // namespace tandem::experiments::detail
