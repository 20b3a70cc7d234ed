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
  /// These are an entry's. The last is the reduction that it becomes if `--via` names a solver.
  bool twin = false;
  tcu::Index least_memory = 0;
  std::shared_ptr<const Link> with_solver{};
};

}  // namespace tandem::experiments::detail
