#include <tandem/experiments/formats/topology_file.hpp>
#include <tandem/experiments/formats/topology_header.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace tandem::experiments {
namespace {

using tcu::exact_product;

/// Whether a cell such as "1.0", "(1, 1)" or "valid" has nothing but the `harmless` words.
bool has_only(const std::string& cell, std::string_view harmless) {
  if (const auto number = parse_real(cell)) return is_listed(fmt::format("{}", *number), harmless);
  std::string spaced = lowered(cell);
  std::ranges::replace(spaced, 'x', ' ');
  return std::ranges::all_of(Title(spaced).words(),
                             [&](const std::string& word) { return is_listed(word, harmless); });
}

/// As SCALE-Sim writes a sparsity, N:M.
bool is_sparsity_ratio(const std::string& cell) {
  const std::size_t colon = cell.find(':');
  return colon != std::string::npos && parse_integer(cell.substr(0, colon)) &&
         parse_integer(cell.substr(colon + 1));
}

bool is_dense(const std::string& cell) {
  const std::size_t colon = cell.find(':');
  return is_sparsity_ratio(cell) ? cell.substr(0, colon) == cell.substr(colon + 1)
                                 : has_only(cell, "0,0%,dense,none,no,false");
}

/// What to do about a cell that would change the work, and is not read. Null if it would not.
const char* remedy_for(LayerColumn column, const std::string& cell, bool is_convolution) {
  using enum LayerColumn;
  if (column == type && !Title(cell).has_part("conv,linear,fc,gemm,dense,matmul,proj") &&
      (Title(cell).has_part(
           "pool,layernorm,batchnorm,rmsnorm,relu,gelu,softmax,activ,eltwise,elementwise,concat") ||
       Title(cell).is("norm")))
    return "such a layer is no product; remove the row";
  if ((column == factor || column == batch || column == groups) && is_figure(cell) &&
      !has_only(cell, "1"))
    return is_convolution
               ? "it is not clear how that changes the work; title the column Batch, Groups or "
                 "Repeats if it is one of those, and else work it into the sizes and remove it"
               : "that may be in the sizes or not; title the column Repeats if it counts products, "
                 "and else work it into the sizes and remove it";
  if (!is_convolution) return nullptr;
  if (column == padding && !has_only(cell, "0,valid,none,no,false"))
    return "SCALE-Sim's input includes its padding; add that of both edges to the input's height "
           "and width, and remove the column";
  if (column == dilation && !has_only(cell, "0,1,none,no,false"))
    return "SCALE-Sim has no dilation; take (dilation − 1)·(the filter's side − 1) off each side "
           "of the input, which gives the same product, and remove the column";
  if ((column == depth && !has_only(cell, "1")) ||
      (column == variant && !has_only(cell, "0,no,false")) ||
      (column == type && Title(cell).has_part("depthwise,dw,dsconv,transpos,deconv,trconv,3d")))
    return "only plain convolutions are read, and depthwise ones with DP in their name; write the "
           "layer as one of those, and remove the column";
  return nullptr;
}

/// Reads one row.
class LayerRow {
 public:
  /// `honoured` gathers the further columns that are read.
  LayerRow(TitledTable& table, const TopologyLayout& layout, std::set<std::string>& honoured)
      : table_(table), layout_(layout) {
    const std::vector<std::string_view> names =
        layout.is_convolution ? std::vector(convolution_sizes.begin(), convolution_sizes.end())
                              : split_list("M,N,K");
    for (const std::string_view name : names) {
      if (table.cell(sizes_.size() + 1).empty()) fail_as_short(name, names);
      sizes_.push_back(whole(sizes_.size() + 1, name));
    }
    for (std::size_t k = names.size() + 1; k < table.cells().size(); ++k) {
      if (table.cell(k).empty()) continue;
      const std::string name =
          table.title(k).empty() ? fmt::format("column {}", k + 1) : in_quotes(table.title(k));
      if (takes(k, name))
        honoured.insert(name);
      else
        table.ignore_cell(k);
    }
    // A second stride may follow without a title.
    table.require_no_number_after(!layout.is_convolution ? 4 : table.cell(8).empty() ? 8 : 9);
  }

  [[nodiscard]] bool is_depthwise() const {
    return layout_.is_convolution && table_.cell(0).find("DP") != std::string::npos;
  }

  [[nodiscard]] TopologyLayer layer() const {
    const std::vector<tcu::Index>& x = sizes_;
    if (!layout_.is_convolution)
      return {table_.cell(0), x[0], x[2], x[1], further(LayerColumn::repeats)};
    if (x[2] > x[0] || x[3] > x[1])
      table_.file().fail(
          fmt::format("a filter of {}×{} does not fit an input of {}×{}; correct the row", x[2],
                      x[3], x[0], x[1]));
    if (pixels({}) != pixels(layout_.width_first))
      table_.file().fail(
          "the header has a width before its height, and SCALE-Sim reads the height first; put "
          "columns and titles in that order, for the input, the filter and the stride");
    // The name of a depthwise layer already gives it a group for each channel.
    const tcu::Index groups =
        is_depthwise() && further(LayerColumn::groups) == x[4] ? 1 : further(LayerColumn::groups);
    if (x[4] % groups != 0 || x[5] % groups != 0 || (groups > 1 && is_depthwise()))
      table_.file().fail(fmt::format(
          "{} groups must divide the {} channels and the {} filters, in a layer without DP in its "
          "name; give the channels and the filters of all groups together",
          groups, x[4], x[5]));
    const tcu::Index parts = is_depthwise() ? x[4] : groups;
    return {table_.cell(0), exact_product(further(LayerColumn::batch), pixels({})),
            exact_product(exact_product(x[2], x[3]), x[4] / parts), x[5] / groups,
            exact_product(parts, further(LayerColumn::repeats))};
  }

 private:
  [[noreturn]] void fail_as_short(std::string_view name,
                                  const std::vector<std::string_view>& names) const {
    table_.file().fail(fmt::format(
        "this layer has no value for {}; give a name, and then {}{}", name, fmt::join(names, ", "),
        sizes_.size() == 3 ? ". Among convolutions, write a GEMM of M×K by K×N as M,K,1,K,1,N,1"
                           : ""));
  }

  [[nodiscard]] tcu::Index whole(std::size_t k, std::string_view name) const {
    const double value = table_.number(k).value_or(0);
    if (value < 1 || value > 0x1p40 || value != std::floor(value))
      table_.refuse_number(k, fmt::format("{} must be a whole number from 1 to 2^40", name),
                           "correct it");
    return static_cast<tcu::Index>(value);
  }

  /// Whether a filled cell after the sizes is read.
  bool takes(std::size_t k, const std::string& name) {
    using enum LayerColumn;
    const std::string title = table_.title(k);
    const std::string cell = table_.cell(k);
    const LayerColumn column =
        is_sparsity_ratio(cell) && title.empty() ? sparsity : layer_column(title);
    if (layout_.is_convolution && k == 8 && title.empty() && is_figure(cell)) {
      if (table_.number(k) == static_cast<double>(sizes_[6])) return true;
      table_.file().fail(fmt::format(
          "column 9 has {} and no title, and SCALE-Sim would take it for a second stride; title it "
          "Stride width if it is one, and else say in the header what it is",
          in_quotes(cell)));
    }
    if (column == repeats || (layout_.is_convolution && (column == stride || column == batch ||
                                                         (column == groups && is_figure(cell))))) {
      if (!further_.emplace(column, whole(k, name)).second)
        table_.fail_in_header(fmt::format(
            "{} says what an earlier column of the header says; remove one of them", name));
      if (column == stride && Title(title).has_word("depth,d,z"))
        table_.fail_in_header(
            fmt::format("{} is a stride in a third dimension; write the layer in two", name));
      return true;
    }
    require_no_other_work(column, name, Title(title), cell);
    return false;
  }

  /// For a cell that is not read. Warns where the count without it is right for most such files.
  void require_no_other_work(LayerColumn column, const std::string& name, const Title& title,
                             const std::string& cell) {
    using enum LayerColumn;
    if ((column == sparsity && !is_dense(cell)) ||
        (column == density && !has_only(cell, "1,100%,100")))
      table_.note().warn(
          name +
          " is ignored: the unit gains nothing from sparsity, so every layer is counted as dense");
    else if (column == other && title.has_part("group") && is_figure(cell))
      table_.note().warn(name +
                         " is ignored; if it counts the groups of a convolution, title it Groups");
    if (is_depthwise() && (title.has_part("depthwise") || title.is("dp,isdw") ||
                           (column == type && Title(cell).has_part("depthwise,dw"))))
      return;
    if (const char* const remedy = remedy_for(column, cell, layout_.is_convolution))
      table_.file().fail(fmt::format("{} is {}, but {}", name, in_quotes(cell), remedy));
  }

  [[nodiscard]] tcu::Index further(LayerColumn column, tcu::Index otherwise = 1) const {
    const auto found = further_.find(column);
    return found == further_.end() ? otherwise : found->second;
  }

  /// Of the output, with the two sides of the input, the filter or the stride swapped.
  [[nodiscard]] tcu::Index pixels(const std::array<bool, 3>& swapped) const {
    const std::array strides{sizes_[6], further(LayerColumn::stride, sizes_[6])};
    const auto outputs = [&](std::size_t side) {
      const auto own = [&](std::size_t pair) { return swapped.at(pair) ? 1 - side : side; };
      const tcu::Index room = sizes_[own(0)] - sizes_[2 + own(1)];
      // SCALE-Sim rounds up, and so lets the last patch hang over the edge.
      return room < 0 ? 0 : tcu::ceil_div(room, strides.at(own(2))) + 1;
    };
    return exact_product(outputs(0), outputs(1));
  }

  TitledTable& table_;
  const TopologyLayout& layout_;
  std::vector<tcu::Index> sizes_;
  std::map<LayerColumn, tcu::Index> further_;
};

void name_apart(std::vector<TopologyLayer>& layers) {
  std::set<std::string> names;
  for (TopologyLayer& layer : layers) {
    const std::string number = fmt::format("layer {}", names.size() + 1);
    layer.name = layer.name.empty() ? number : printable(layer.name);
    while (!names.insert(layer.name).second) layer.name += fmt::format(" ({})", number);
  }
}

/// Those formats are the Python package's.
void refuse_model(const Contents& contents) {
  // ONNX starts with the number of its version, as field 1 of a protocol buffer. Of JSON, the first
  // character counts, after any byte-order mark and in UTF-16 too.
  const std::string& bytes = contents.bytes;
  const bool is_onnx = contents.extension() == "onnx" ||
                       (bytes.size() > 2 && bytes[0] == '\b' && bytes[1] > 0 && bytes[1] < ' ');
  const std::size_t first =
      bytes.find_first_not_of(std::string_view(" \t\r\n\xEF\xBB\xBF\xFE\xFF\0", 10));
  if (!is_onnx && (first == std::string::npos || bytes[first] != '{')) return;
  refuse(
      "{}: this is not read, since it is {}; ONNX and config.json are counted from Python, so run "
      "tandem.run(\"network\", PATH, {}count_only=True) there, or {}",
      contents.path, is_onnx ? "an ONNX model" : "JSON, as a transformer's config.json is",
      is_onnx ? "" : "tokens=2048, ", topology_kind().remedy);
}

}  // namespace

std::vector<TopologyLayer> read_topology(Source& source, std::vector<std::string>& notes) {
  refuse_model(source.contents());
  TitledTable table(source, topology_kind());
  std::vector<TopologyLayer> layers;
  std::optional<TopologyLayout> layout;
  std::set<std::string> kinds;
  std::set<std::string> honoured;
  std::size_t depthwise = 0;
  while (table.next_row()) {
    if (!layout || table.has_new_titles()) {
      layout = layout_of_topology(table);
      kinds.insert(fmt::format(
          "{}{}", layout->is_convolution ? "convolutions" : "products, in the order M, N, K",
          table.titles().empty() ? ", without a header" : ""));
    }
    const LayerRow row(table, *layout, honoured);
    layers.push_back(row.layer());
    depthwise += row.is_depthwise() ? 1U : 0U;
  }
  if (layers.empty()) {
    if (table.has_new_titles()) std::ignore = layout_of_topology(table);
    table.file().fail_at(
        0, fmt::format("has no layers of a SCALE-Sim topology; {}", topology_kind().remedy));
  }
  name_apart(layers);
  std::string how = fmt::format("a SCALE-Sim topology of {}; {}", fmt::join(kinds, ", and of "),
                                number_of_things(layers.size(), "layer"));
  if (depthwise > 0)
    how += fmt::format(", {} of them depthwise by the DP in their name", depthwise);
  if (!honoured.empty()) how += fmt::format("; the work follows {} too", fmt::join(honoured, ", "));
  table.finish(how, notes);
  return layers;
}

}  // namespace tandem::experiments
