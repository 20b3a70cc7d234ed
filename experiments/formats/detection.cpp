#include <tandem/experiments/formats/detection.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_reader.hpp>
#include <tandem/experiments/formats/text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

using Words = std::vector<std::string_view>;

bool one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// The start of a line in lower case, with each bracket a word of its own.
std::string spaced(std::string_view line) {
  std::string result;
  for (const char c : lowered(line.substr(0, 200))) {
    const bool bracket = c == '{' || c == '[';
    result.append(bracket ? 1 : 0, ' ').append(1, c).append(bracket ? 1 : 0, ' ');
  }
  return result;
}

/// What a line gives away. `next` is the line after it.
std::optional<FileFormat> shown_by(std::string_view line, std::string_view next) {
  if (is_matrix_market_banner(line)) return FileFormat::matrix_market;
  const std::string own = spaced(line);
  Words words;
  split_words(own, words);
  if (words.empty()) return std::nullopt;
  if (one_of(words[0], {"*vertices", "*network"})) return FileFormat::pajek;
  if (words.size() >= 4 && words[0] == "p" && !parse_real(words[1]) && parse_integer(words[2]) &&
      parse_integer(words[3]) &&
      one_of(words[1],
             {"edge", "edges", "col", "clq", "sp", "max", "min", "tw", "td", "ds", "cep"})) {
    return FileFormat::dimacs;
  }
  // A bracket may stand on the next line. In "graph tree {}", it is NetworkX's empty attributes.
  const std::string_view opening =
      words.size() > 1 && words.back() != "{" && words.back() != "[" ? next.substr(0, 1) : "";
  const auto has = [&](std::string_view bracket) {
    return std::find(words.begin(), words.end(), bracket) != words.end() || opening == bracket ||
           (words.size() == 1 && next.starts_with(bracket));
  };
  const bool has_attributes = words.size() > 3 && words[2] == "{" &&
                              (words[3].starts_with('\'') || (words[3] == "}" && !next.empty()));
  if (one_of(words[0], {"digraph", "graph", "strict"}) && has("{") && !has_attributes)
    return FileFormat::dot;
  const auto graph = std::find(words.begin(), words.end(), "graph");
  if (graph != words.end() &&
      (graph == words.begin() || one_of(words[0], {"creator", "version"})) &&
      (graph + 1 == words.end() ? next.starts_with('[') : graph[1] == "[")) {
    return FileFormat::gml;
  }
  return std::nullopt;
}

std::optional<FileFormat> shown_by_content(TextFile& file) {
  constexpr int lines_examined = 100;
  std::optional<FileFormat> format;
  std::optional<std::string_view> line = file.next_line();
  if (line && line->starts_with('<')) {
    const std::string_view start = file.text().substr(0, 1 << 16);
    if (start.find("<gexf") != std::string_view::npos) return FileFormat::gexf;
    if (start.find("<graphml") != std::string_view::npos || line->starts_with("<?xml"))
      return FileFormat::graphml;
    if (const std::string tag = lowered(line->substr(0, 14));
        tag == "<!doctype html" || tag.starts_with("<html"))
      file.fail("this is a web page; download the raw file");
  }
  // DIMACS's comments can be many.
  for (int k = 0; line && !format && k < lines_examined;
       k += line && (*line == "c" || line->starts_with("c ")) ? 0 : 1) {
    const auto next = file.next_line();
    format = shown_by(*line, next.value_or(""));
    line = next;
  }
  return format;
}

}  // namespace

bool is_npy(const Contents& contents, const Reading& reading) {
  return reading.format ? reading.format == FileFormat::npy
                        : contents.bytes.starts_with("\x93NUMPY") || contents.extension() == "npy";
}

std::optional<FileFormat> format_of(TextFile& file) {
  if (file.reading().format) return file.reading().format;
  auto format = shown_by_content(file);
  file.rewind();
  const std::string extension = file.extension();
  if (!format) format = format_named(extension);
  const std::string_view first = file.next_line().value_or("");
  file.rewind();
  if (format) return format;
  if (extension == "adjlist") {
    file.fail("adjacency lists are not read; save the graph as an edge list, or as GraphML");
  }
  if (extension == "json" || first.starts_with('{') || first.starts_with('[')) {
    file.fail(
        "this looks like JSON, which is not read; save it in another format, or give "
        "--input-format");
  }
  return std::nullopt;
}

}  // namespace tandem::experiments
