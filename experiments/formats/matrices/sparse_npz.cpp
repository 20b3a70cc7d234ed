#include <tandem/experiments/formats/matrices/npy_reader.hpp>
#include <tandem/experiments/formats/matrices/readers.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

/// The arrays of the archive. Each can be taken once.
class NpzArrays {
 public:
  explicit NpzArrays(Source& source) : source_(source), members_(members_of(source.contents())) {}

  [[noreturn]] void fail(std::string_view cause) const {
    refuse("{}: {}; save it with scipy.sparse.save_npz(name, matrix.tocsr())", source_.path(),
           cause);
  }

  /// Such as csr. It follows the header's line, in bytes or in UTF-32.
  std::string format() {
    std::string name = take("format");
    name.erase(0, name.rfind('\n') + 1);
    std::erase(name, '\0');
    return name;
  }

  /// In the order of the file. `reader` stays empty if there are none.
  std::vector<MatrixReader::Entry> entries(const std::string& name,
                                           std::optional<NpyReader>& reader) {
    std::string bytes = take(name);
    std::vector<MatrixReader::Entry> found;
    if (bytes.substr(0, 128).find("'shape': (0,") != std::string::npos) return found;
    reader.emplace(Contents{fmt::format("{}: {}", source_.path(), name), std::move(bytes)},
                   source_.use());
    source_.contents().limit.require(
        3.0 * sizeof(MatrixReader::Entry) * static_cast<double>(reader->header().stored),
        source_.path() + ": reading it", "try a smaller file, or raise --max-memory");
    for (MatrixReader::Entry entry; reader->next(entry);) found.push_back(entry);
    return found;
  }

  std::vector<tcu::Index> indices(const std::string& name) {
    std::optional<NpyReader> reader;
    std::vector<tcu::Index> found;
    for (const MatrixReader::Entry& entry : entries(name, reader)) found.push_back(entry.whole);
    if (reader && reader->header().values != MatrixReader::Values::integer)
      fail(fmt::format("its array {} has no integers", name));
    return found;
  }

 private:
  std::string take(const std::string& name) {
    auto member = members_.extract(name + ".npy");
    if (!member) fail(fmt::format("it has no array {}", name));
    return std::move(member.mapped());
  }

  Source& source_;
  std::map<std::string, std::string> members_;
};

/// The line of each entry, from where each line starts.
std::vector<tcu::Index> lines_of_entries(NpzArrays& arrays, tcu::Index lines, tcu::Count entries) {
  const std::vector<tcu::Index> starts = arrays.indices("indptr");
  if (std::ssize(starts) - 1 != lines || starts.front() != 0 || starts.back() != entries ||
      !std::ranges::is_sorted(starts))
    arrays.fail("its array indptr does not fit its data");
  std::vector<tcu::Index> found;
  for (std::size_t k = 1; k < starts.size(); ++k)
    found.resize(static_cast<std::size_t>(starts[k]), static_cast<tcu::Index>(k - 1));
  return found;
}

/// Gives the entries of any format but DIA their rows and columns.
void place_entries(NpzArrays& arrays, const std::string& format, tcu::Shape shape,
                   std::vector<MatrixReader::Entry>& data) {
  const bool by_columns = format == "csc";
  const std::vector<tcu::Index> major =
      format == "coo"
          ? arrays.indices("row")
          : lines_of_entries(arrays, by_columns ? shape.cols : shape.rows, std::ssize(data));
  const std::vector<tcu::Index> minor = arrays.indices(format == "coo" ? "col" : "indices");
  if (major.size() != data.size() || minor.size() != data.size())
    arrays.fail("its indices do not fit its data");
  for (std::size_t k = 0; k < data.size(); ++k) {
    data[k].row = by_columns ? minor[k] : major[k];
    data[k].col = by_columns ? major[k] : minor[k];
  }
}

void place_diagonals(NpzArrays& arrays, tcu::Index diagonals, tcu::Shape shape,
                     std::vector<MatrixReader::Entry>& data) {
  const std::vector<tcu::Index> offsets = arrays.indices("offsets");
  if (std::ssize(offsets) != diagonals) arrays.fail("its offsets do not fit its data");
  const auto offset = [&](const auto& entry) {
    return offsets[static_cast<std::size_t>(entry.row)];
  };
  std::erase_if(data, [&](const MatrixReader::Entry& entry) {
    return entry.value == 0.0 || entry.col >= shape.cols || offset(entry) > entry.col ||
           offset(entry) <= entry.col - shape.rows;
  });
  for (MatrixReader::Entry& entry : data) entry.row = entry.col - offset(entry);
}

/// SciPy adds the entries of one place in the type of their array. Gives whether there were any.
bool add_repeats(const NpyReader& type, std::vector<MatrixReader::Entry>& data) {
  const auto place = [](const MatrixReader::Entry& entry) {
    return std::pair(entry.row, entry.col);
  };
  std::ranges::stable_sort(data, {}, place);
  std::size_t last = 0;
  for (std::size_t k = 1; k < data.size(); ++k) {
    if (place(data[k]) == place(data[last]))
      data[last] = type.sum(data[last], data[k]);
    else
      data[++last] = data[k];
  }
  if (last + 1 >= data.size()) return false;
  data.resize(last + 1);
  return true;
}

}  // namespace

std::unique_ptr<MatrixReader> read_sparse_npz(Source& source) {
  NpzArrays arrays(source);
  const std::string format = arrays.format();
  if (format != "csr" && format != "csc" && format != "coo" && format != "dia")
    arrays.fail(fmt::format("SciPy's format {} is not read", in_quotes(format)));
  const std::vector<tcu::Index> shape = arrays.indices("shape");
  if (shape.size() != 2) arrays.fail("it is no matrix");
  std::optional<NpyReader> values;
  std::vector<MatrixReader::Entry> data = arrays.entries("data", values);
  MatrixReader::Header header{
      .values = values ? values->header().values : MatrixReader::Values::real,
      .shape = {std::max<tcu::Index>(shape[0], 0), shape[1]},
      .kind = fmt::format("SciPy's sparse matrix ({})", format)};
  if (format == "dia")
    place_diagonals(arrays, values ? values->header().shape.rows : 0, header.shape, data);
  else
    place_entries(arrays, format, header.shape, data);
  if (source.use() != Use::weights && values && values->is_narrow() && add_repeats(*values, data))
    header.kind += fmt::format(", with repeated entries added as in a {}", values->header().kind);
  auto matrix = std::make_unique<ListedMatrix>(source.path(), header);
  for (const MatrixReader::Entry& entry : data) matrix->add(entry.row, entry.col, entry);
  return matrix;
}

}  // namespace tandem::experiments
