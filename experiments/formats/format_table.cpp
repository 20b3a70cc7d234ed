// The formats that are known, and what the first lines of a text show of each.
#include <tandem/experiments/formats/format_table.hpp>
#include <tandem/experiments/formats/graphs/readers.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_reader.hpp>
#include <tandem/experiments/formats/matrices/npy_reader.hpp>
#include <tandem/experiments/formats/matrices/readers.hpp>
#include <tandem/experiments/formats/matrices/table_reader.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>
#include <array>
#include <set>

namespace tandem::experiments {
namespace {

/// The start of a line in lower case, with each bracket a word of its own.
struct LineWords {
  LineWords(const Top& top, std::size_t k) : next(top.line(k + 1)) {
    for (const char c : lowered(top.line(k).substr(0, 200))) {
      const bool bracket = c == '{' || c == '[';
      text.append(bracket ? 1 : 0, ' ').append(1, c).append(bracket ? 1 : 0, ' ');
    }
    split_words(text, words);
  }
  LineWords(const LineWords&) = delete;
  LineWords& operator=(const LineWords&) = delete;

  /// Empty past the last.
  std::string_view operator[](std::size_t k) const { return k < words.size() ? words[k] : ""; }

  std::string text;
  std::vector<std::string_view> words;
  std::string_view next;
};

/// The text inside markup shows nothing.
template <bool (*test)(const LineWords&)>
bool some_line(const Top& top) {
  for (std::size_t k = 0; k < top.lines.size() && !top.line(0).starts_with("<?"); ++k) {
    if (test(LineWords(top, k))) return true;
  }
  return false;
}

bool has_tag(const Top& top, std::string_view tag) {
  return top.line(0).starts_with('<') && top.start.find(tag) != std::string_view::npos;
}

bool shows_matrix_market(const Top& top) {
  return std::ranges::any_of(top.lines, is_matrix_market_banner);
}

bool is_dimacs_line(const LineWords& words) {
  return words[0] == "p" && parse_integer(words[2]) && parse_integer(words[3]) &&
         is_listed(words[1], "edge,edges,col,clq,sp,max,min,tw,td,ds,cep");
}

bool shows_gexf(const Top& top) { return has_tag(top, "<gexf"); }

bool shows_graphml(const Top& top) {
  return !shows_gexf(top) &&
         (has_tag(top, "<graphml") || (top.line(0).starts_with("<?xml") && !has_tag(top, "<html")));
}

bool is_dot_line(const LineWords& line) {
  if (!is_listed(line[0], "digraph,graph,strict")) return false;
  // In "graph tree {}", the brackets are NetworkX's empty attributes.
  const bool has_attributes =
      line[2] == "{" && (line[3].starts_with('\'') || (line[3] == "}" && !line.next.empty()));
  return !has_attributes && (std::ranges::count(line.words, "{") > 0 ||
                             (line.words.back() != "[" && line.next.starts_with('{')));
}

bool is_gml_line(const LineWords& line) {
  const auto graph = std::ranges::find(line.words, "graph");
  return graph != line.words.end() &&
         (graph == line.words.begin() || is_listed(line[0], "creator,version")) &&
         (graph + 1 == line.words.end() ? line.next.starts_with('[') : graph[1] == "[");
}

bool is_pajek_line(const LineWords& words) {
  return is_listed(words[0], "*vertices,*network") ||
         (words[0].starts_with("*vert") && parse_integer(words[1]));
}

// The line of sizes starts with the type, such as RUA, and Fortran's formats follow it.
bool is_boeing_line(const LineWords& words) {
  const std::string_view type = words[0];
  return type.size() == 3 && type.find_first_of("rcpiq") == 0 &&
         type.find_first_of("suhzr", 1) == 1 && (type[2] == 'a' || type[2] == 'e') &&
         parse_integer(words[1]) && parse_integer(words[2]) && parse_integer(words[3]) &&
         words.next.starts_with('(');
}

bool is_octave_line(const LineWords& words) {
  return words[0] == "#" && words[1] == "name:" && words.next.starts_with("# type: ");
}

bool shows_ucinet(const Top& top) {
  std::string head =
      lowered(std::string(top.line(0).substr(0, 99)) + std::string(top.line(1).substr(0, 99)));
  std::erase_if(head, [](char c) { return c == ' ' || c == '\t' || c == ','; });
  return std::ranges::any_of(std::array{"dln=", "dlnr=", "dlnc=", "dlnm=", "dlformat="},
                             [&](const char* start) { return head.starts_with(start); });
}

bool shows_web_page(const Top& top) {
  const std::string first = lowered(top.line(0).substr(0, 14));
  return first == "<!doctype html" || first.starts_with("<html") || has_tag(top, "</") ||
         has_tag(top, "<br");
}

// A line or two of words, of which some are those of an HTTP status.
bool shows_failed_download(const Top& top) {
  if (top.lines.size() > 2) return top.line(0).starts_with("HTTP/");
  const std::string text = lowered(top.line(0).substr(0, 200));
  return std::ranges::any_of(
      std::array{"not found", "forbidden", "unauthorized", "denied", "bad gateway", "bad request",
                 "unavailable", "gateway time", "too many requests", "server error",
                 "invalid request", "moved permanently", "no such file", "rate limit", "error code",
                 "error 4", "error 5", "error:", "404 error"},
      [&](const char* phrase) { return text.find(phrase) != std::string::npos; });
}

bool shows_cytoscape_table(const Top& top) {
  const std::string header = lowered(top.line(0).substr(0, 1000));
  return header.find("shared name") != std::string::npos &&
         header.find("source") == std::string::npos;
}

// NetworkX writes the command, the time and the graph's name.
bool shows_adjacency_list(const Top& top) {
  return top.line(0).starts_with('#') && top.line(1).starts_with("# GMT ") &&
         top.line(2).starts_with('#');
}

// "# NAME" stands over the neighbours of that vertex, each with or without a weight.
bool shows_lgl(const Top& top) {
  std::set<std::string_view> heads;
  std::set<std::string_view> neighbours;
  std::vector<std::string_view> words;
  std::string_view head;
  for (const std::string_view line : top.lines) {
    split_words(line.substr(0, 200), words);
    if (words[0] == "#" && words.size() == 2) {
      heads.insert(head = words[1]);
    } else if (head.empty() || words[0] == head || words.size() > 2 ||
               (words.size() == 2 && !parse_real(words[1]))) {
      return false;
    } else {
      neighbours.insert(words[0]);
    }
  }
  return std::ranges::any_of(heads,
                             [&](std::string_view name) { return neighbours.contains(name); });
}

bool may_be_graph6(const Top& top) {
  return !top.lines.empty() && std::ranges::all_of(top.lines, [](std::string_view line) {
    return line.size() > 1 &&
           std::ranges::all_of(line.substr(line.find_first_of(":&") == 0 ? 1 : 0),
                               [](char c) { return c >= '?' && c <= '~'; });
  });
}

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

}  // namespace

Top::Top(TextFile& file) : start(file.text().substr(0, 1 << 16)) {
  constexpr std::size_t lines_examined = 100;
  while (const auto text = lines.size() < lines_examined ? file.next_line() : std::nullopt) {
    // DIMACS's comments can be many.
    if (lines.size() < 4 || (*text != "c" && !text->starts_with("c "))) lines.push_back(*text);
  }
}

// The first rows are in the order of FileFormat. A new format is a row at the end of its part.
const std::vector<InputFormat> input_formats{
    {"matrix-market,mtx,mm", "", shows_matrix_market, open_text<MatrixMarketReader>},
    {"csv,tsv", "", nullptr, open_text<TableReader>, from_text<read_rows>},
    {"edge-list,edgelist,edges,konect,ncol", "", nullptr, nullptr, from_text<read_edge_list>},
    {"table", "", nullptr, open_text<TableReader>, from_text<read_adjacency_table>},
    {"npy", "\x93NUMPY", nullptr, open_npy, read_array_of_graph},
    {"dimacs,gr,col,clq", "", some_line<is_dimacs_line>, nullptr, from_text<read_dimacs>},
    {"metis,graph", "", nullptr, nullptr, from_text<read_metis>},
    {"graphml", "", shows_graphml, nullptr, from_text<read_xml_graph>},
    {"gexf", "", shows_gexf, nullptr, from_text<read_xml_graph>},
    {"dot,gv", "", some_line<is_dot_line>, nullptr, from_text<read_dot>},
    {"gml", "", some_line<is_gml_line>, nullptr, from_text<read_gml>},
    {"pajek,net,paj", "", some_line<is_pajek_line>, nullptr, from_text<read_pajek>},
    {"npz", "PK\3\4", nullptr, read_sparse_npz},
    {"harwell-boeing,rutherford-boeing,hb,rb,rua,rsa,rra,pua,psa,cua,csa", "",
     some_line<is_boeing_line>, read_boeing},
    {"octave", "", some_line<is_octave_line>, read_octave, read_octave_graph},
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

}  // namespace tandem::experiments
