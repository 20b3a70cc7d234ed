#include <tandem/experiments/formats/format_table.hpp>
#include <tandem/experiments/formats/schemes/scheme_file.hpp>
#include <tandem/experiments/formats/schemes/scheme_layouts.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <filesystem>
#include <list>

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

/// Offers each way to read the tables, and whether C goes by columns in it, until one is taken.
bool any_reading(const detail::SchemeReadings& readings, const auto& takes) {
  for (const SchemeTables& way : readings.ways) {
    for (const bool by_columns : {readings.c_by_columns, !readings.c_by_columns}) {
      if (takes(by_columns ? with_c_transposed(way) : way, by_columns)) return true;
    }
  }
  return false;
}

struct KnownScheme {
  /// All that it was read from. The first is the file that was named.
  std::vector<Contents> files;
  algorithms::Scheme scheme;
  std::vector<std::string> notes{};
};

KnownScheme scheme_in(const Contents& contents, const std::string& path) {
  Source source(contents, {}, Use::numbers);
  TextFile& file = plain_text_of(
      source, "write U, V and W one under another as text, with a column for each product");
  ReadingNote note;
  const detail::SchemeReadings readings = readings_of(file, note);
  std::optional<KnownScheme> known;
  std::string likeliest_fault;
  const auto multiplies = [&](const SchemeTables& tables, bool by_columns) {
    const auto& [u, v, w] = tables;
    try {
      known = {{contents}, {path, u, v, w}};
    } catch (const std::invalid_argument& error) {
      // Only a failed equation leaves room for another reading.
      if (!failed_equation(u, v, w)) throw;
      if (likeliest_fault.empty()) likeliest_fault = error.what();
      return false;
    }
    known->files.insert(known->files.end(), readings.others.begin(), readings.others.end());
    note.add_to(known->notes, path,
                fmt::format("{}; a {} scheme of {} products, with C {}", readings.layout,
                            fmt::join(known->scheme.base(), "×"), known->scheme.products(),
                            by_columns ? "column by column" : "row by row"));
    return true;
  };
  try {
    any_reading(readings, multiplies);
  } catch (const std::invalid_argument& error) {
    file.fail_at(0, error.what());
  }
  if (known) return std::move(*known);
  if (any_reading(readings, [](const SchemeTables& tables, bool) {
        return !failed_equation(tables[0], tables[1], tables[2], true);
      }))
    file.fail_at(0,
                 "the scheme holds only modulo 2, and Tandem multiplies numbers; use one that "
                 "is lifted to the integers or the rationals");
  file.fail_at(0, likeliest_fault);
}

bool is_unchanged(const Contents& file) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(file.path, ignored) &&
         load(file.path).bytes == file.bytes;
}

}  // namespace

algorithms::Scheme read_scheme_file(const std::string& path, std::vector<std::string>* notes) {
  // The latest is first. Each thread has its own, so there is no lock for a fork to inherit.
  thread_local std::list<KnownScheme> recent;
  constexpr std::size_t most_kept = 4;

  const Contents contents = scheme_contents(path);
  const auto same = std::ranges::find_if(recent, [&](const KnownScheme& known) {
    return known.scheme.name() == path && known.files[0].name == contents.name &&
           known.files[0].bytes == contents.bytes &&
           std::all_of(known.files.begin() + 1, known.files.end(), is_unchanged);
  });
  if (same != recent.end())
    recent.splice(recent.begin(), recent, same);
  else
    recent.push_front(scheme_in(contents, path));
  if (recent.size() > most_kept) recent.pop_back();
  if (notes != nullptr) std::ranges::copy(recent.front().notes, std::back_inserter(*notes));
  return recent.front().scheme;
}

}  // namespace tandem::experiments
