#pragma once

#include <tandem/experiments/formats/files/contents.hpp>
#include <tandem/experiments/formats/graphs/edges.hpp>
#include <tandem/experiments/formats/reading.hpp>

namespace tandem::experiments {

/// Reads a graph of at least one vertex, in any format that docs/reference/inputs.md lists. Throws
/// InputError if the file is broken, or could be read in two ways.
[[nodiscard]] Edges read_graph(Contents contents, const Reading& reading = {},
                               const MemoryLimit& limit = {});

}  // namespace tandem::experiments
