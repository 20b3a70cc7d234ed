// Comments such as "# type: matrix" and "# rows: 3" stand over the values.
#include <tandem/experiments/formats/matrices/readers.hpp>
#include <tandem/experiments/formats/matrices/table_reader.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <array>

namespace tandem::experiments {

namespace {

/// What its lines "# key: value" say.
std::map<std::string_view, std::string_view> octave_comments(TextFile& file) {
  std::map<std::string_view, std::string_view> said;
  while (const auto line = file.next_line()) {
    const std::size_t colon = line->find(": ");
    if (!line->starts_with("# ") || colon == std::string_view::npos || colon < 2) continue;
    const std::string_view key = line->substr(2, colon - 2);
    if (!said.emplace(key, line->substr(colon + 2)).second && key == "name")
      file.fail("a second variable of Octave starts here; save each in a file of its own");
  }
  return said;
}

/// From rows of two indices and a value, or from a diagonal.
void list_entries(TableReader& table, bool is_sparse, ListedMatrix& matrix) {
  std::array<tcu::Index, 2> place{};
  for (MatrixReader::Entry entry; table.next(entry);) {
    if (!is_sparse) place = {entry.row, entry.row};
    if (is_sparse && entry.col < 2) {
      const bool is_index = entry.whole > 0 && entry.value == static_cast<double>(entry.whole);
      place.at(static_cast<std::size_t>(entry.col)) = is_index ? entry.whole - 1 : -1;
    } else {
      matrix.add(place[0], place[1], entry);
    }
  }
}

}  // namespace

std::unique_ptr<MatrixReader> read_octave(Source& source) {
  TextFile& file = source.text();
  auto said = octave_comments(file);
  const auto number = [&](std::string_view key) { return parse_integer(said[key]).value_or(0); };
  std::string type(said["type"]);
  for (const std::string_view word : {"global ", "float ", "complex ", "bool "}) {
    if (const std::size_t at = type.find(word); at != std::string::npos)
      type.erase(at, word.size());
  }
  const bool is_sparse = type == "sparse matrix";
  if (type != "scalar" && (!said.contains("columns") ||
                           (type != "matrix" && type != "diagonal matrix" && !is_sparse))) {
    file.fail_at(0, "Octave's type {} is not read; save double(full(x)) with the option -ascii",
                 in_quotes(said["type"]));
  }
  const tcu::Shape shape =
      type == "scalar" ? tcu::Shape{1, 1} : tcu::Shape{number("rows"), number("columns")};
  const tcu::Shape listed = is_sparse ? tcu::Shape{number("nnz"), 3}
                            : type == "diagonal matrix"
                                ? tcu::Shape{std::min(shape.rows, shape.cols), 1}
                                : shape;
  MatrixReader::Header header{.shape = shape, .kind = fmt::format("Octave's {}", said["type"])};
  if (listed.rows == 0) return std::make_unique<ListedMatrix>(file.path(), header);

  auto table = std::make_unique<TableReader>(source.text(), source.use());
  if (table->header().shape != listed) {
    file.fail_at(0, "Octave's header promises a table of {}, and {} is found; get the whole file",
                 to_string(listed), to_string(table->header().shape));
  }
  if (type == "matrix" || type == "scalar") return table;
  header.values = table->header().values;
  auto matrix = std::make_unique<ListedMatrix>(file.path(), header);
  list_entries(*table, is_sparse, *matrix);
  return matrix;
}

}  // namespace tandem::experiments
