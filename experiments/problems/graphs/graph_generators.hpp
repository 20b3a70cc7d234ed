#pragma once

#include <tandem/experiments/catalogue/problem.hpp>
#include <tandem/experiments/formats/graphs/edges.hpp>

namespace tandem::experiments {

/// A grid, a path or one of Boost.Graph's random graphs, as the options of a request set it up.
class GraphGenerator {
 public:
  [[nodiscard]] static std::vector<Option> options();

  /// Throws InputError for options that do not fit.
  explicit GraphGenerator(const Request& request);

  /// Whether its edges have a direction, unless the user says.
  [[nodiscard]] bool is_directed() const {
    return family_ == Family::erdos_renyi || family_ == Family::rmat;
  }
  [[nodiscard]] bool is_random() const {
    return family_ != Family::grid && family_ != Family::path;
  }
  /// About how many edges it lists.
  [[nodiscard]] double edges() const;
  [[nodiscard]] Fields fields() const;
  [[nodiscard]] Edges generate(bool directed) const;

 private:
  enum class Family { erdos_renyi, rmat, small_world, grid, path };

  Family family_;
  tcu::Index vertices_;
  double degree_;
  double rewiring_;
  std::int64_t seed_;
};

}  // namespace tandem::experiments
