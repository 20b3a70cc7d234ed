#include <tandem/experiments/formats/format_table.hpp>
#include <tandem/experiments/text/strings.hpp>

namespace tandem::experiments {

void MatrixReader::fail(std::string_view message) const { refuse("{}: {}", place(), message); }

OpenMatrix::OpenMatrix(Contents contents, const Reading& reading, Use use)
    : packing_(contents.packing),
      source_(std::make_unique<Source>(std::move(contents), reading, use)) {
  const InputFormat& format = format_of(*source_);
  if (format.matrix == nullptr) {
    refuse(
        "{}: {} is a format of graphs, and a matrix is needed; give Matrix Market, a table or "
        ".npy, or --input-format table",
        path(), split_list(format.spellings).front());
  }
  reader_ = format.matrix(*source_);
}

std::string OpenMatrix::kind() const {
  return packing_.empty() ? reader_->header().kind
                          : fmt::format("{}: {}", packing_, reader_->header().kind);
}

}  // namespace tandem::experiments
