#include <tandem/experiments/formats/format_table.hpp>
#include <tandem/experiments/formats/schemes/scheme_file.hpp>
#include <tandem/experiments/formats/schemes/scheme_layouts.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

using algorithms::detail::failed_equation;
using detail::SchemeTables;

/// The same tables, for a file that numbers C column by column.
SchemeTables with_c_transposed(SchemeTables tables) {
  const auto& [u, v, w] = tables;
  if (const auto base = algorithms::detail::base_with(u.size(), v.size(), w.size()))
    tables[2] = algorithms::detail::transposed_blocks(w, (*base)[2]);
  return tables;
}

Contents scheme_contents(const std::string& path) {
  // An archive of several arrays would not load.
  Contents contents =
      Contents{path, {}}.extension() == "npz" ? Contents{path, "\x93NUMPY"} : load(path);
  if (contents.bytes.starts_with("\x93NUMPY")) {
    throw InputError(
        path +
        ": this is not read, since it holds arrays of NumPy; take U, V and W with a column for "
        "each product, as in u, v, w = numpy.load(FILE)['2,2,2'], and save them with "
        "numpy.savetxt('scheme.txt', numpy.vstack([u, v, w]))");
  }
  return contents;
}

/// Refuses lists that are no JSON object, from the `start` of a text in lower case and without
/// blanks.
void refuse_bare_lists(const TextFile& file, std::string_view start) {
  const bool has_braces = start.find("{{") < start.find('"');
  if (!has_braces && !start.starts_with('[') && start.find("matrix(") >= start.find('"')) return;
  file.fail_at(0,
               "this is not read, since it is {}; write JSON like {{\"u\": [[1,0,0,1], ...], "
               "\"v\": ..., \"w\": ...}}, in which each product has a flat list of its "
               "coefficients for A in \"u\", for B in \"v\" and for C in \"w\"",
               has_braces               ? "a list in braces, as Mathematica writes it"
               : start.starts_with('[') ? "a list without names"
                                        : "a list of matrices, as Maple writes it");
}

detail::SchemeReadings readings_of(TextFile& file, ReadingNote& note) {
  std::string start;
  while (const auto line = file.next_line()) {
    const std::size_t comment = start.starts_with('{') ? std::string_view::npos : line->find('#');
    if (comment != std::string_view::npos)
      note.ignore("the comment on line", std::to_string(file.line_number()));
    if (start.size() < 200) start += lowered(line->substr(0, std::min<std::size_t>(comment, 200)));
  }
  std::erase_if(start, [](char c) { return c == ' ' || c == '\t'; });
  if (start.empty()) file.fail_at(0, "is empty but for comments; give the tables U, V and W");
  refuse_bare_lists(file, start);

  file.rewind();
  const std::string_view first = file.next_line_without("#").value_or("");
  const std::string line = lowered(first.substr(0, first.find('#')));
  file.rewind();
  if (line.starts_with('{')) return detail::read_scheme_json(file, note);
  if (line.find_first_of("*(") != std::string::npos && line.find('a') != std::string::npos &&
      line.find_first_of("123456789") != std::string::npos)
    return detail::read_scheme_expressions(file);
  std::vector<std::string_view> words;
  split_words(line, words);
  const bool is_sms =
      words.size() == 3 && parse_integer(words[1]) && words[2].size() == 1 && words[2] >= "a";
  return is_sms ? detail::read_scheme_triples(file) : detail::read_scheme_rows(file);
}

/// The first way in which the tables multiply matrices, and whether C goes by columns in it.
std::optional<std::pair<SchemeTables, bool>> valid_reading(const detail::SchemeReadings& readings,
                                                           bool modulo_2) {
  for (const SchemeTables& way : readings.ways) {
    for (const bool by_columns : {readings.c_by_columns, !readings.c_by_columns}) {
      const SchemeTables tables = by_columns ? with_c_transposed(way) : way;
      if (!failed_equation(tables[0], tables[1], tables[2], modulo_2))
        return {{tables, by_columns}};
    }
  }
  return std::nullopt;
}

}  // namespace

algorithms::Scheme read_scheme_file(const std::string& path, std::vector<std::string>* notes) {
  Source source(scheme_contents(path), {}, Use::numbers);
  TextFile& file = plain_text_of(
      source, "write U, V and W one under another as text, with a column for each product");
  ReadingNote note;
  const detail::SchemeReadings readings = readings_of(file, note);
  try {
    const auto valid = valid_reading(readings, false);
    if (!valid && valid_reading(readings, true))
      file.fail_at(0,
                   "the scheme holds only modulo 2, and Tandem multiplies numbers; use one that "
                   "is lifted to the integers or the rationals");
    // If none is valid, the constructor names an equation that the likeliest fails.
    const SchemeTables& likeliest = readings.ways.front();
    const auto [u, v, w] = valid                   ? valid->first
                           : readings.c_by_columns ? with_c_transposed(likeliest)
                                                   : likeliest;
    algorithms::Scheme scheme(path, u, v, w);
    if (notes != nullptr) {
      note.add_to(*notes, path,
                  fmt::format("{}; a {} scheme of {} products, with C {}", readings.layout,
                              fmt::join(scheme.base(), "×"), scheme.products(),
                              valid && valid->second ? "column by column" : "row by row"));
    }
    return scheme;
  } catch (const std::invalid_argument& error) {
    file.fail_at(0, error.what());
  }
}

}  // namespace tandem::experiments
