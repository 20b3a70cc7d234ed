#pragma once

#include <tandem/experiments/formats/matrices/matrix_reader.hpp>
#include <tandem/experiments/problems/host_matrix.hpp>

#include <string>

namespace tandem::experiments {

/// Reads a matrix into a file without a name in `folder`, and gives it from there. A panel of about
/// `panel_bytes` is in RAM at a time, so its entries are quick to take row by row, and slow
/// otherwise. Throws em::DiskError if the disk fails.
template <tcu::Word T>
[[nodiscard]] HostMatrix<T> matrix_on_disk(MatrixReader& reader, const std::string& folder,
                                           double panel_bytes);

}  // namespace tandem::experiments
