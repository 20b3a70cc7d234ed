// A reader for each format of graphs. docs/inputs.md has their rules. Whatever is broken, or could
// be a misreading, throws an InputError with its line.
#pragma once

#include <tandem/experiments/formats/graphs/edges.hpp>
#include <tandem/experiments/formats/text_file.hpp>

namespace tandem::experiments {

/// Deeper brackets or elements are refused.
inline constexpr int deepest_nesting = 200;

[[nodiscard]] Edges read_edge_list(TextFile& file);
[[nodiscard]] Edges read_dimacs(TextFile& file);
[[nodiscard]] Edges read_metis(TextFile& file);
[[nodiscard]] Edges read_pajek(TextFile& file);
[[nodiscard]] Edges read_gml(TextFile& file);
/// GraphML or GEXF.
[[nodiscard]] Edges read_xml_graph(TextFile& file);
/// A short file can stand for very many edges, hence the limit.
[[nodiscard]] Edges read_dot(TextFile& file, const MemoryLimit& limit);

/// The vertex, from 0, that a format counts from 1 as `word`.
[[nodiscard]] tcu::Index vertex_numbered(std::string_view word, tcu::Index vertices,
                                         const TextFile& file);

/// Throws the InputError for a count that the file does not keep to.
[[noreturn]] void fail_count(const TextFile& file, std::string_view what, tcu::Count declared,
                             tcu::Count found);

}  // namespace tandem::experiments
