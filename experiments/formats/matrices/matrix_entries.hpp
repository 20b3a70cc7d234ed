// From the entries that a file stores to the matrix that it means: a symmetric one's other half is
// filled in, and repeated entries add up. Values that do not fit in T throw InputError.
#pragma once

#include <tandem/experiments/formats/matrices/matrix_entry.hpp>
#include <tandem/experiments/formats/matrices/matrix_reader.hpp>

#include <functional>
#include <vector>

namespace tandem::experiments {

/// The narrowest word that holds a file's values without loss.
[[nodiscard]] tcu::WordType natural_word(const MatrixReader::Header& header);

/// The whole matrix, row by row.
template <tcu::Word T>
[[nodiscard]] std::vector<T> read_dense(MatrixReader& reader);

/// The same into cells that the caller keeps, and that are zero at first.
template <tcu::Word T>
void read_cells(MatrixReader& reader, const std::function<T&(tcu::Index, tcu::Index)>& cell);

/// Its non-zeros, row by row.
template <tcu::Word T>
[[nodiscard]] std::vector<MatrixEntry<T>> read_sparse(MatrixReader& reader);

}  // namespace tandem::experiments
