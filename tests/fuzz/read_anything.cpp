// A libFuzzer target for every reader; scripts/fuzz runs it. Bad input must end in an InputError,
// and good input in indices that are in range.
#include <tandem/experiments/formats/format_table.hpp>
#include <tandem/experiments/formats/graphs/graph_file.hpp>
#include <tandem/experiments/formats/integer_file.hpp>
#include <tandem/experiments/formats/matrices/matrix_entries.hpp>
#include <tandem/experiments/sweep/spec.hpp>
#include <tandem/experiments/sweep/stored_record.hpp>

#include <cmath>

namespace {

using namespace tandem::experiments;

void require(bool condition) {
  if (!condition) std::abort();
}

void read_as_graph(const Contents& contents, const Reading& reading, const MemoryLimit& limit) {
  const Edges edges = read_graph(contents, reading, limit);
  require(edges.names.empty() || std::ssize(edges.names) == edges.vertices);
  for (const auto& [from, to] : edges.pairs)
    require(0 <= from && from < edges.vertices && 0 <= to && to < edges.vertices);
}

template <class T>
void read_as_matrix(const Contents& contents, const Reading& reading,
                    const MemoryLimit& /*limit*/) {
  const OpenMatrix matrix(contents, reading);
  const auto [rows, cols] = matrix.reader().header().shape;
  for (const MatrixEntry<T>& entry : read_sparse<T>(matrix.reader())) {
    require(0 <= entry.row && entry.row < rows && 0 <= entry.col && entry.col < cols);
    require(std::isfinite(static_cast<double>(std::real(entry.value))));
  }
}

void read_as_integer(const Contents& contents, const Reading& reading,
                     const MemoryLimit& /*limit*/) {
  Source file(contents, reading, Use::numbers);
  std::vector<std::string> notes;
  std::ignore = detail::read_integer_file(file, notes);
}

void read_as_spec(const Contents& contents, const Reading& /*reading*/,
                  const MemoryLimit& /*limit*/) {
  for (const detail::Grid& grid :
       detail::read_spec({{"scheme", "NAME", ""}, {"inverse", "", ""}}, contents)) {
    for (const detail::Axis& axis : grid.axes) require(!axis.values.empty());
  }
}

void read_as_row(const Contents& contents, const Reading& /*reading*/,
                 const MemoryLimit& /*limit*/) {
  if (const auto row =
          detail::StoredRecord::parse(contents.bytes.substr(0, contents.bytes.find('\n'))))
    require(row->count("m") > 0 && row->name().starts_with(row->text("algorithm")));
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const MemoryLimit limit{1 << 24};
  std::string bytes(data, data + size);
  // Options come from a first byte that no text starts with, so that any real file is a seed.
  Reading reading;
  if (const unsigned choice = size > 0 ? data[0] : 0; choice >= 0x94 && choice < 0xD0) {
    bytes.erase(0, 1);
    if (const std::size_t row = (choice - 0x94) % 20; row < format_names().size())
      reading.format = static_cast<FileFormat>(row);
    if (choice >= 0xA8) reading.decimal = choice % 2 == 0 ? ',' : '.';
    if (choice >= 0xBC) reading.skip_lines = choice % 3;
    if (choice == 0xBD || choice == 0xBE) reading.columns = choice == 0xBD ? "3,1" : "a,b";
  }
  for (const auto read :
       {read_as_graph, read_as_matrix<tandem::tcu::Complex>, read_as_matrix<tandem::tcu::Integer>,
        read_as_integer, read_as_spec, read_as_row}) {
    try {
      read(unpack({"input", bytes}, limit), reading, limit);
    } catch (const InputError&) {
    }
  }
  return 0;
}
