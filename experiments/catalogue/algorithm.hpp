// What a run needs of the catalogue, with the problem's type erased.
#pragma once

#include <tandem/experiments/catalogue/plan.hpp>

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace tandem::experiments {

/// An instance together with all that solves it.
struct Job {
  InstanceInfo instance;
  Claims claims;
  Fields settings;
  std::vector<ReductionUse> reductions;
  /// The trial must outlive neither the job nor the machine.
  std::function<std::unique_ptr<Trial>(tcu::Machine&)> place;
  /// That of a ModelPlan.
  std::optional<std::pair<std::string, std::string>> stronger{};
};

/// Something that can be run: an entry, or a problem reduction with what solves its instances; and
/// either on any model reductions.
struct Algorithm {
  std::string name;
  std::string summary;
  ProblemInfo problem;
  /// The problem's, then those of each part.
  std::vector<Option> options;
  /// Whether every part is, and if not, why.
  bool oblivious = false;
  std::string why_not_oblivious;
  /// Reads or generates the instance.
  std::function<Job(const Request&)> prepare;
  /// Some part is made for external memory.
  bool native = false;
  /// Some part is made for both machines.
  bool twin = false;

  /// Null if it has no such option.
  [[nodiscard]] const Option* option(std::string_view option_name) const;
  /// With the size that its options come to, if it has none and no files.
  [[nodiscard]] Request completed(Request request) const;
  /// Every file that a run reads: the request's, then those that its options name.
  [[nodiscard]] std::vector<std::string> inputs(const Request& request) const;
};

}  // namespace tandem::experiments
