// After a title come the numbers of lines, the type and the sizes, and Fortran's formats. Then the
// matrix follows by columns: where each starts, the rows of the entries, and their values.
#include <tandem/experiments/formats/matrices/fortran_format.hpp>
#include <tandem/experiments/formats/matrices/readers.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

std::int64_t whole_field(std::string_view field, const TextFile& file) {
  const auto number = parse_integer(field);
  if (!number) file.fail("{} is not a whole number; correct it", in_quotes(field));
  return *number;
}

struct BoeingHeader {
  explicit BoeingHeader(TextFile& file) {
    std::vector<std::string_view> lines;
    while (lines.size() < 3 || !lines.back().starts_with('(')) {
      const auto line = lines.size() < 8 ? file.next_line() : std::nullopt;
      if (!line)
        file.fail("the header of a Harwell-Boeing file is missing; give another --input-format");
      lines.push_back(*line);
    }
    formats = lines.back();
    std::vector<std::string_view> words;
    split_words(lines[lines.size() - 3], words);
    has_right_sides = words.size() > 4 && parse_integer(words[4]) > 0;
    if (has_right_sides) lines_of_values = whole_field(words[3], file);
    split_words(lines[lines.size() - 2], words);
    words.resize(4);
    const std::string type = lowered(words[0]) + "???";
    const std::size_t values = std::string_view("ricpq").find(type[0]);
    const std::size_t symmetry = std::string_view("uszhr").find(type[1]);
    if (values == std::string_view::npos || symmetry == std::string_view::npos || type[2] != 'a')
      file.fail("the Harwell-Boeing type {} is not read; give an assembled matrix, such as RUA",
                in_quotes(words[0]));
    matrix = {.values = static_cast<MatrixReader::Values>(std::min<std::size_t>(values, 3)),
              .symmetry = static_cast<MatrixReader::Symmetry>(symmetry % 4),
              .shape = {whole_field(words[1], file), whole_field(words[2], file)},
              .kind = fmt::format("Harwell-Boeing ({}){}", words[0],
                                  has_right_sides ? ", ignoring right-hand sides" : "")};
    entries = whole_field(words[3], file);
  }

  MatrixReader::Header matrix;
  tcu::Count entries = 0;
  std::string_view formats;
  bool has_right_sides = false;
  tcu::Count lines_of_values = 0;
};

}  // namespace

std::unique_ptr<MatrixReader> read_boeing(Source& source) {
  using Values = MatrixReader::Values;
  using Column = FortranFormat::Column;
  TextFile& file = source.text();
  BoeingHeader header(file);
  auto matrix = std::make_unique<ListedMatrix>(file.path(), header.matrix);
  const Values kind = header.matrix.values;
  const FortranFormat pointers(file, header.formats);
  const FortranFormat indices(file, header.formats);
  const FortranFormat numbers =
      kind == Values::pattern ? indices : FortranFormat(file, header.formats);
  if (header.has_right_sides) std::ignore = file.next_line();

  std::vector<tcu::Index> starts;
  pointers.read(
      file, std::min(header.matrix.shape.cols, std::ssize(file.text())) + 1,
      [&](std::string_view field, const Column&) { starts.push_back(whole_field(field, file)); });
  if (starts.front() != 1 || !std::ranges::is_sorted(starts) || starts.back() - 1 != header.entries)
    file.fail("the columns' starts do not rise from 1 to past the {} entries; correct them",
              header.entries);
  std::vector<MatrixReader::Entry> entries;
  indices.read(file, header.entries, [&](std::string_view field, const Column&) {
    entries.push_back({.row = std::max<tcu::Index>(whole_field(field, file), 0) - 1});
  });
  const std::size_t parts = kind == Values::complex ? 2 : kind == Values::pattern ? 0 : 1;
  std::size_t part = 0;
  const auto take_value = [&](std::string_view field, const Column& column) {
    MatrixReader::Entry& entry = entries[part / parts];
    if (kind == Values::integer) entry.whole = whole_field(field, file);
    const double value = source.use() == Use::weights ? 1 : column.value_of(field, file);
    entry.value =
        part++ % parts == 0 ? tcu::Complex(value) : tcu::Complex(entry.value.real(), value);
  };
  const tcu::Count lines =
      numbers.read(file, static_cast<tcu::Count>(parts * entries.size()), take_value);
  if (header.has_right_sides && lines > header.lines_of_values)
    file.fail(
        "the values run into the right-hand sides, as their format needs {} lines and the header "
        "declares {}; correct one of them",
        lines, header.lines_of_values);
  std::size_t col = 0;
  for (tcu::Index k = 1; const MatrixReader::Entry& entry : entries) {
    while (starts[col + 1] <= k) ++col;
    matrix->add(entry.row, static_cast<tcu::Index>(col), entry);
    ++k;
  }
  return matrix;
}

}  // namespace tandem::experiments
