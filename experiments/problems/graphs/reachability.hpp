#pragma once

#include <tandem/experiments/catalogue/problem_base.hpp>

namespace tandem::experiments {

struct GraphSizes {
  tcu::Index vertices = 0;

  friend bool operator==(const GraphSizes&, const GraphSizes&) = default;

  void name_sides(const auto& visit) { visit("vertices", vertices); }
};

/// The problem of a graph's transitive closure: which pairs a path of at least one edge joins.
/// A solver turns the 0/1 adjacency matrix into that of the closure, in place.
class Reachability
    : public ProblemBase<GraphSizes, std::function<void(tcu::Machine&, tcu::View<float>)>> {
 public:
  [[nodiscard]] static ProblemInfo info();
  explicit Reachability(const Request& request);
};

}  // namespace tandem::experiments
