#include <tandem/experiments/formats/format_table.hpp>
#include <tandem/experiments/formats/graphs/readers.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_reader.hpp>
#include <tandem/experiments/formats/matrices/npy_reader.hpp>
#include <tandem/experiments/formats/matrices/readers.hpp>
#include <tandem/experiments/formats/matrices/table_reader.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

template <Edges (*read)(TextFile&)>
Edges from_text(Source& source) {
  return read(source.text());
}

template <class Reader>
std::unique_ptr<MatrixReader> open_text(Source& source) {
  return std::make_unique<Reader>(source.text(), source.use());
}

std::unique_ptr<MatrixReader> open_npy(Source& source) {
  return std::make_unique<NpyReader>(std::move(source.contents()), source.use());
}

/// The first rows are in the order of FileFormat. A new format is a row at the end of its part.
const std::vector<InputFormat> input_formats{
    {"matrix-market,mtx,mm", "", shows_matrix_market, open_text<MatrixMarketReader>},
    {"csv,tsv", "", nullptr, open_text<TableReader>, from_text<read_rows>},
    {"edge-list,edgelist,edges,konect,ncol", "", nullptr, nullptr, from_text<read_edge_list>},
    {"table", "", nullptr, open_text<TableReader>, from_text<read_adjacency_table>},
    {"npy", "\x93NUMPY", nullptr, open_npy, read_array_of_graph},
    {"dimacs,gr,col,clq", "", shows_dimacs, nullptr, from_text<read_dimacs>},
    {"metis,graph", "", nullptr, nullptr, from_text<read_metis>},
    {"graphml", "", shows_graphml, nullptr, from_text<read_xml_graph>},
    {"gexf", "", shows_gexf, nullptr, from_text<read_xml_graph>},
    {"dot,gv", "", shows_dot, nullptr, from_text<read_dot>},
    {"gml", "", shows_gml, nullptr, from_text<read_gml>},
    {"pajek,net,paj", "", shows_pajek, nullptr, from_text<read_pajek>},
    {"npz", "PK\3\4", nullptr, read_sparse_npz},
    {"harwell-boeing,rutherford-boeing,hb,rb,rua,rsa,rra,pua,psa,cua,csa", "", shows_boeing,
     read_boeing},
    {"octave", "", shows_octave, read_octave, read_octave_graph},
    {"ucinet,dl", "", shows_ucinet, nullptr, from_text<read_ucinet>},
    {"sif", "", nullptr, nullptr, from_text<read_sif>},
    {"graph6,g6,sparse6,s6,digraph6,d6", ">>graph6<<|>>sparse6<<|>>digraph6<<", nullptr, nullptr,
     from_text<read_graph6>},
    {"edge-index", "", nullptr, nullptr, read_edge_index},

    {.starts = "version https://git-lfs",
     .refusal = "a Git LFS pointer, and not the file itself; fetch that with 'git lfs pull'"},
    {.starts = "/annex/objects/",
     .refusal = "a git-annex pointer; fetch the file with 'git annex get'"},
    {.shows = shows_web_page, .refusal = "a web page (HTML); download the raw file"},
    {.shows = shows_failed_download,
     .refusal = "a server's error page, from a download that failed; fetch the file again"},
    {.starts = "MATLAB 5.0 MAT|MATLAB 7.3 MAT|Octave-1-",
     .refusal = "a binary workspace of MATLAB or Octave; convert it with scipy.io.loadmat and "
                "scipy.io.mmwrite"},
    {.starts = "AdjacencyGraph|WeightedAdjacencyGraph",
     .refusal = "Ligra's adjacency graph; convert it with Ligra's adjToSNAP, or get its edge list"},
    {.starts = "ARMA_MAT_|ARMA_SPM_|ARMA_CUB_",
     .refusal = "Armadillo's own format; save the matrix with arma::csv_ascii"},
    {.starts = "LEDA.GRAPH", .refusal = "LEDA's format; convert it to GraphML, as NetworkX can"},
    {.starts = "\x89HDF", .refusal = "HDF5; save the array with numpy.save"},
    {.starts = "PAR1\x15|ARROW1",
     .refusal = "a Parquet or Arrow table; save it with pandas' to_csv"},
    {.starts = "RDX2\n|RDX3\n|RDA2\n|RDA3\n",
     .refusal = "a workspace of R; save the data with write.csv"},
    {.starts = "\x80\2|\x80\3|\x80\4|\x80\5",
     .refusal = "a Python pickle; save an array with numpy.save, or a graph as GraphML"},
    {.starts = "%PDF-", .refusal = "a PDF document; give the data itself"},
    {.starts = "\xD0\xCF\x11\xE0", .refusal = "a spreadsheet; save it as CSV"},
    {.shows = shows_cytoscape_table,
     .refusal = "a table of Cytoscape, which has no columns for the ends; export the network as "
                "SIF or GraphML"},
    {.spellings = ",adjlist",
     .shows = shows_adjacency_list,
     .refusal =
         "NetworkX's format of adjacency lists; save the graph as an edge list, or as GraphML"},
    {.spellings = ",lgl",
     .shows = shows_lgl,
     .refusal = "LGL, a format of adjacency lists; save the graph as NCOL or GraphML"},
    {.spellings = ",json,cyjs",
     .starts = "{|[",
     .refusal = "JSON or a printed list; save it in another format, or give --input-format",
     .is_weak = true},
    {.shows = may_be_graph6,
     .refusal = "perhaps graph6; if so, give --input-format graph6",
     .is_weak = true},
};

bool starts_as(const InputFormat& format, std::string_view text) {
  for (std::string_view rest = format.starts; !rest.empty();) {
    const std::string_view start = rest.substr(0, rest.find('|'));
    if (text.starts_with(start)) return true;
    rest.remove_prefix(std::min(start.size() + 1, rest.size()));
  }
  return false;
}

template <class Test>
const InputFormat* first_format(const Test& test) {
  const auto found = std::ranges::find_if(input_formats, test);
  return found == input_formats.end() ? nullptr : &*found;
}

const InputFormat* format_spelled(std::string_view name) {
  return first_format([lower = lowered(name)](const InputFormat& format) {
    return !lower.empty() && is_listed(lower, format.spellings);
  });
}

const InputFormat* detect(Source& source) {
  // Binary formats come before the text is decoded. Lines that the user skips show nothing.
  const InputFormat* found = first_format([&](const InputFormat& format) {
    return !format.is_weak &&
           (format.matrix != nullptr || source.reading().skip_lines.value_or(0) == 0) &&
           starts_as(format, source.contents().bytes);
  });
  const InputFormat* const named = format_spelled(source.contents().extension());
  if (found != nullptr || (named != nullptr && named->matrix == open_npy))
    return found != nullptr ? found : named;

  const Top top(source.text());
  const auto shown = [&](bool weak) {
    return first_format([&](const InputFormat& format) {
      return format.is_weak == weak &&
             (starts_as(format, top.line(0)) || (format.shows != nullptr && format.shows(top)));
    });
  };
  if (found = shown(false); found != nullptr) return found;
  return named != nullptr ? named : shown(true);
}

}  // namespace

const InputFormat& format_of(Source& source) {
  const Reading& reading = source.reading();
  const InputFormat* found = reading.format
                                 ? &input_formats.at(static_cast<std::size_t>(*reading.format))
                                 : detect(source);
  if (found == nullptr) found = format_spelled("csv");
  if (!found->refusal.empty())
    throw InputError(
        fmt::format("{}: this is not read, since it is {}", source.path(), found->refusal));
  const bool has_columns =
      found->graph == from_text<read_rows> || found->graph == from_text<read_edge_list>;
  if (reading.columns && (source.use() != Use::weights || !has_columns)) {
    throw InputError(fmt::format("{}: --columns is for edge lists, and this is read as {}; drop it",
                                 source.path(),
                                 has_columns ? "a matrix" : split_list(found->spellings).front()));
  }
  return *found;
}

TextFile& plain_text_of(Source& source, std::string_view remedy) {
  const InputFormat* found = first_format([&](const InputFormat& format) {
    return !format.is_weak && starts_as(format, source.contents().bytes);
  });
  if (found == nullptr) {
    found = first_format([top = Top(source.text())](const InputFormat& format) {
      return !format.is_weak && format.shows != nullptr && format.shows(top);
    });
  }
  if (found == nullptr) return source.text();
  std::string why(found->refusal);
  if (why.empty()) why = fmt::format("in the format {}", split_list(found->spellings).front());
  // Of the table's own remedies, only those for a bad download hold here.
  if (why.find("; fetch") == std::string::npos && why.find("; download") == std::string::npos)
    why = fmt::format("{}; {}", why.substr(0, why.find(';')), remedy);
  throw InputError(fmt::format("{}: this is not read, since it is {}", source.path(), why));
}

std::vector<std::string_view> format_names() {
  std::vector<std::string_view> names;
  for (const InputFormat& format : input_formats) {
    if (format.refusal.empty()) names.push_back(split_list(format.spellings).front());
  }
  return names;
}

std::string_view name_of(FileFormat format) {
  return format_names().at(static_cast<std::size_t>(format));
}

std::optional<FileFormat> format_named(std::string_view name) {
  const InputFormat* const format = format_spelled(name);
  if (format == nullptr || !format->refusal.empty()) return std::nullopt;
  return static_cast<FileFormat>(format - input_formats.data());
}

FileFormat format_option(std::string_view name) {
  if (const auto format = format_named(name)) return *format;
  throw InputError(fmt::format("--input-format cannot be {}; choose one of: {}", in_quotes(name),
                               fmt::join(format_names(), ", ")));
}

}  // namespace tandem::experiments
