#include <tandem/experiments/formats/detection.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_reader.hpp>
#include <tandem/experiments/formats/matrices/npy_reader.hpp>
#include <tandem/experiments/formats/matrices/table_reader.hpp>

#include <fmt/format.h>

namespace tandem::experiments {

void MatrixReader::fail(std::string_view message) const {
  throw InputError(fmt::format("{}: {}", place(), message));
}

OpenMatrix::OpenMatrix(Contents contents, const Reading& reading)
    : path_(contents.path), packing_(contents.packing) {
  if (is_npy(contents, reading)) {
    reader_ = std::make_unique<NpyReader>(std::move(contents));
    return;
  }
  text_ = std::make_unique<TextFile>(std::move(contents), reading);
  const FileFormat format = format_of(*text_).value_or(FileFormat::table);
  if (format == FileFormat::matrix_market) {
    reader_ = std::make_unique<MatrixMarketReader>(*text_);
  } else if (format == FileFormat::table || format == FileFormat::delimited) {
    reader_ = std::make_unique<TableReader>(*text_);
  } else {
    text_->fail(
        fmt::format("{} is a format of graphs, and a matrix is needed; give Matrix Market, "
                    "a table or .npy, or --input-format table",
                    name_of(format)));
  }
}

std::string OpenMatrix::kind() const {
  return packing_.empty() ? reader_->header().kind
                          : fmt::format("{}: {}", packing_, reader_->header().kind);
}

}  // namespace tandem::experiments
