// What the header of a SCALE-Sim topology says of its columns.
#pragma once

#include <tandem/experiments/formats/titled/titled_table.hpp>

#include <array>

namespace tandem::experiments {

/// What a column holds. The first seven are those of a convolution, in their order.
enum class LayerColumn {
  height,
  width,
  filter_height,
  filter_width,
  channels,
  filters,
  stride,
  batch,
  groups,
  repeats,
  padding,
  dilation,
  sparsity,
  density,
  /// It may multiply or divide the work, or be in the sizes already.
  factor,
  /// Of a convolution in three dimensions.
  depth,
  /// A flag for a depthwise or a transposed convolution.
  variant,
  type,
  output,
  other,
};

inline constexpr std::array<std::string_view, 7> convolution_sizes{
    "the input's height", "the input's width",     "the filter's height", "the filter's width",
    "the channels",       "the number of filters", "the stride"};

[[nodiscard]] LayerColumn layer_column(std::string_view title);

/// How the table finds such a header.
[[nodiscard]] TitledTable::Kind topology_kind();

struct TopologyLayout {
  bool is_convolution = false;
  /// For the input, the filter and the stride, whether the titles have the width first.
  std::array<bool, 3> width_first{};
};

/// From the table's header, or else from its first row. Throws InputError if the titles are not in
/// SCALE-Sim's order.
[[nodiscard]] TopologyLayout layout_of_topology(TitledTable& table);

}  // namespace tandem::experiments
