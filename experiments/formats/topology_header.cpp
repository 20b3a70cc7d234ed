#include <tandem/experiments/formats/topology_header.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

constexpr std::array product_titles{"m,mdim,dimm,msize,rows", "n,ndim,dimn,nsize,cols,columns",
                                    "k,kdim,dimk,ksize,inner"};

struct ColumnTitles {
  LayerColumn column;
  /// Any part of a title, or all of it. Only a whole title makes a column multiply the work.
  const char* parts;
  const char* wholes;
};

/// The first that fits holds.
constexpr std::array<ColumnTitles, 15> column_titles{{
    {LayerColumn::other,
     "pool,scratch,outputstride,addr,offset,flop,param,byte,bits,bitwidth,bandwidth,tile,cycle,"
     "batchnorm",
     "macs,maccount"},
    {LayerColumn::stride, "stride", "u,v,sh,sw,sx,sy"},
    {LayerColumn::padding, "pad", "ph,pw"},
    {LayerColumn::dilation, "dilat,atrous", "dil,dh,dw,rate"},
    {LayerColumn::groups, nullptr,
     "group,groups,numgroups,ngroups,numberofgroups,groupcount,convgroups"},
    {LayerColumn::batch, nullptr,
     "batch,batches,batchsize,minibatch,minibatchsize,bs,bsz,images,numimages,samples"},
    {LayerColumn::repeats, nullptr,
     "repeat,repeats,repetitions,numrepeats,repeatcount,products,numgemms,gemmcount,count,"
     "layercount,numlayers,times,reps,copies,instances,occurrences,multiplicity"},
    {LayerColumn::sparsity, "spars,prun", "nm,nnz"},
    {LayerColumn::density, "density", "densities"},
    {LayerColumn::factor,
     "batch,groupsize,pergroup,repeat,repetition,heads,experts,timesteps,multiplier",
     "b,g,n,head,step,steps,num,seq,seqlen,sequencelength"},
    {LayerColumn::variant, "depthwise,transpos,deconv,upsampl", "dp,isdw"},
    {LayerColumn::depth, "depth", "d,kd"},
    {LayerColumn::type, "layertype,optype,convtype", "type,kind,op,operator,operation"},
    {LayerColumn::filters,
     "numfilt,numberoffilt,numkernel,filtercount,filternum,outchannel,outputchannel,ofmapchannel,"
     "channelsout",
     "filters,kernels,nfilters,f,k,m,cout,oc,outch,outc"},
    {LayerColumn::channels, "channel", "c,ch,cin,ic,inch,inc"},
}};

bool says_height(const Title& title) {
  return title.has_part("height,vertical") || title.has_word("h,y,r,ih,kh,fh,sh,sy") ||
         title.is("strideh,stridey");
}

bool says_width(const Title& title) {
  return title.has_part("width,horizontal") || title.has_word("w,x,s,iw,kw,fw,sw,sx") ||
         title.is("stridew,stridex");
}

bool is_size_title(const std::string& title) {
  return layer_column(title) <= LayerColumn::stride ||
         std::ranges::any_of(product_titles,
                             [&](const char* words) { return Title(title).is(words); });
}

TitledTable::Header heads_layers(const TableCells& cells, char separator) {
  const auto sizes = std::ranges::count_if(cells, is_size_title);
  const auto filled = std::ssize(cells) - std::ranges::count(cells, "");
  if (sizes >= 3 && (separator != ' ' || 3 * sizes > filled)) return TitledTable::Header::surely;
  return separator != ' ' && filled >= 4 ? TitledTable::Header::perhaps : TitledTable::Header::no;
}

bool is_title_of_layers(std::string_view left, std::string_view right) {
  return (left == "layer" && right == "name") || (left == "batch" && right == "size") ||
         (left == "num" && right.starts_with("filter")) ||
         (is_listed(left, "ifmap,filter,stride") && is_listed(right, "height,width"));
}

void require_product_titles(const TitledTable& table) {
  for (std::size_t k = 0; k < product_titles.size(); ++k) {
    const Title title(table.title(k + 1));
    // The letter decides in "N (rows of the weights)".
    if (title.has_word(std::string(1, "mnk"[k])) || title.is(product_titles.at(k))) continue;
    table.fail_in_header(fmt::format(
        "SCALE-Sim reads the columns as M, N, K after a name, for M×K by K×N, and this header has "
        "{} in column {}; put columns and titles in the order Layer,M,N,K",
        in_quotes(table.title(k + 1)), k + 2));
  }
}

/// Whether a title may stand over this size of a convolution. Some of SCALE-Sim's own files call
/// both sides of the input its width.
bool may_head(const std::string& title, LayerColumn size) {
  const LayerColumn said = layer_column(title);
  const auto pair = [](LayerColumn column) { return static_cast<int>(column) / 2; };
  return said == size || (size <= LayerColumn::filter_width && pair(said) == pair(size)) ||
         (size == LayerColumn::channels && said == LayerColumn::depth) ||
         (size == LayerColumn::filters && Title(title).is("n")) ||
         (size == LayerColumn::stride && Title(title).is("s,step,steps"));
}

void require_convolution_titles(TitledTable& table) {
  const TableCells& titles = table.titles();
  std::vector<std::string> guesses;
  for (std::size_t k = 1; k <= convolution_sizes.size(); ++k) {
    const auto size = static_cast<LayerColumn>(k - 1);
    if (may_head(table.title(k), size)) continue;
    const auto elsewhere = std::ranges::find(titles, size, layer_column);
    if (elsewhere != titles.end() || layer_column(table.title(k)) != LayerColumn::other) {
      table.fail_in_header(fmt::format(
          "SCALE-Sim reads {} from column {}, where this header has {}; give each row a name, and "
          "then {}, under titles that say so",
          elsewhere != titles.end() ? in_quotes(*elsewhere) : convolution_sizes.at(k - 1), k + 1,
          in_quotes(table.title(k)), fmt::join(convolution_sizes, ", ")));
    }
    guesses.push_back(
        fmt::format("{} as {}", in_quotes(table.title(k)), convolution_sizes.at(k - 1)));
  }
  if (!guesses.empty())
    table.note().warn(
        fmt::format("some titles of the header are not known, so their places decide: {}",
                    fmt::join(guesses, ", ")));
}

}  // namespace

LayerColumn layer_column(std::string_view title) {
  const Title said(title);
  for (const auto& [column, parts, wholes] : column_titles) {
    if ((parts != nullptr && said.has_part(parts)) || said.is(wholes)) return column;
  }
  const bool is_height = says_height(said);
  if (!is_height && !says_width(said)) return LayerColumn::other;
  if (said.has_part("ofmap,out")) return LayerColumn::output;
  if (said.has_part("filt,kernel") || said.has_word("r,s,k,f,kh,kw,fh,fw"))
    return is_height ? LayerColumn::filter_height : LayerColumn::filter_width;
  return is_height ? LayerColumn::height : LayerColumn::width;
}

TitledTable::Kind topology_kind() {
  return {heads_layers, is_title_of_layers,
          "list the products in a CSV file under the header Layer,M,N,K, for M×K by K×N", true};
}

TopologyLayout layout_of_topology(TitledTable& table) {
  const TableCells& titles = table.titles();
  if (titles.empty()) {
    const auto figures = std::ranges::count_if(table.cells(), is_figure);
    if ((figures != 3 && figures != 7) || is_figure(table.cell(0)))
      table.file().fail(
          "this is no layer of a SCALE-Sim topology; start the file with the header Layer,M,N,K or "
          "with that of its convolutions, and each row with a name");
    return {figures == 7};
  }
  const auto sides = std::ranges::count_if(titles, [](const std::string& title) {
    return layer_column(title) <= LayerColumn::filter_width;
  });
  const bool has_mnk = std::ranges::all_of(product_titles, [&](const char* words) {
    return std::ranges::any_of(
        titles, [&](const std::string& title) { return Title(title).has_word(words); });
  });
  const bool starts_as_product = Title(table.title(1)).is("m") && Title(table.title(2)).is("n");
  if (has_mnk ? starts_as_product || sides < 2 : titles.size() < 8 && sides < 2) {
    require_product_titles(table);
    return {};
  }
  require_convolution_titles(table);
  const auto width_first = [&](std::size_t k) {
    return says_width(Title(table.title(k))) && says_height(Title(table.title(k + 1)));
  };
  const auto second = std::find_if(
      titles.begin() + std::min<std::ptrdiff_t>(8, std::ssize(titles)), titles.end(),
      [](const std::string& title) { return layer_column(title) == LayerColumn::stride; });
  return {true,
          {width_first(1), width_first(3), second != titles.end() && says_height(Title(*second))}};
}

}  // namespace tandem::experiments
