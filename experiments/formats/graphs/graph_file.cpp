#include <tandem/experiments/formats/format_table.hpp>
#include <tandem/experiments/formats/graphs/graph_file.hpp>
#include <tandem/experiments/formats/graphs/readers.hpp>

#include <fmt/format.h>

namespace tandem::experiments {

Edges read_graph(Contents contents, const Reading& reading, const MemoryLimit& limit) {
  contents.limit = limit;
  const std::string packing = contents.packing;
  Source source(std::move(contents), reading, Use::weights);
  const InputFormat& format = format_of(source);
  Edges edges =
      format.graph != nullptr ? format.graph(source) : read_adjacency(*format.matrix(source));
  if (edges.vertices == 0)
    throw InputError(source.path() + ": the graph has no vertices; give it at least one");
  if (source.had_loose_accents()) edges.format += ", with accents joined to their letters";
  if (!packing.empty()) edges.format = fmt::format("{}: {}", packing, edges.format);
  return edges;
}

}  // namespace tandem::experiments
