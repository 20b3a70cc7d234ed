// Every solver of a problem on one instance.
#pragma once

#include <tandem/experiments/run/failure.hpp>
#include <tandem/experiments/run/run.hpp>

#include <map>

namespace tandem::experiments {

struct Comparison {
  struct Solver {
    /// With its `--via`, and those of the options that it has.
    Request request;
    /// One for each policy that it could run under, or one on the TCUs alone. Only one has the
    /// TCUs' counts, since no policy changes them.
    std::vector<Record> records{};
    /// Why it did not run under a policy.
    std::map<Policy, Failure> refusals{};
    /// Why it did not run at all.
    std::optional<Failure> refusal{};
    /// Of a native that makes no call: the steps of its arithmetic alone, as a plain CPU takes
    /// them.
    std::optional<tcu::Count> plain_cpu_steps{};

    /// Null if it did not run on the I/O machine under that policy.
    [[nodiscard]] const Record* under(Policy policy) const;
  };

  std::vector<Policy> policies;
  /// In the catalogue's order. At least one has a record.
  std::vector<Solver> solvers;

  /// A sentence for each check that failed and each run that broke down.
  [[nodiscard]] std::vector<std::string> failures() const;
};

/// `request.algorithm` names a problem, or any algorithm for it. Its reductions also run through
/// each twin that fits, and through each native if the problem has none. If no solver can run, it
/// throws the first one's InputError.
[[nodiscard]] Comparison compare(const Catalogue& catalogue, const Request& request,
                                 const std::vector<Policy>& policies,
                                 const Observer& observer = {});

}  // namespace tandem::experiments
