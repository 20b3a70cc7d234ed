#pragma once

#include <tandem/tcu/instructions/shape.hpp>

#include <set>
#include <string>
#include <utility>
#include <vector>

namespace tandem::experiments {

/// A graph as a file lists it, repeats and self-loops included. Its size is that of the file, so a
/// header that claims too many vertices can be refused before a graph is built.
struct Edges {
  /// Vertices count from 0.
  using Pair = std::pair<tcu::Index, tcu::Index>;

  tcu::Index vertices = 0;
  std::vector<Pair> pairs;
  bool directed = true;
  /// How that is known: not at all, from a free comment, or from a field of the format.
  enum class Direction { assumed, remarked, declared } direction = Direction::assumed;
  /// What the file calls each vertex. Empty if it numbers them itself.
  std::vector<std::string> names;
  /// How the file was read.
  std::string format;
  /// What else it has, such as "weights".
  std::set<std::string> ignored;
  /// What was read in the only way it can be, but may not be what its author meant.
  std::vector<std::string> warnings;
};

}  // namespace tandem::experiments
