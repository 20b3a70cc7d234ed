#pragma once

#include <tandem/experiments/formats/files/source.hpp>
#include <tandem/tcu/instructions/shape.hpp>

#include <vector>

namespace tandem::experiments {

/// So many products of rows×inner by inner×cols.
struct TopologyLayer {
  std::string name;
  tcu::Index rows = 0;
  tcu::Index inner = 0;
  tcu::Index cols = 0;
  tcu::Count products = 1;
};

/// Reads one of SCALE-Sim's two layouts, and adds to `notes` how. No two layers get the same
/// name. Throws InputError.
[[nodiscard]] std::vector<TopologyLayer> read_topology(Source& source,
                                                       std::vector<std::string>& notes);

}  // namespace tandem::experiments
