// From --spec, --sides, --size and the files to a contraction. All of these throw InputError.
#pragma once

#include <tandem/algorithms/tensors/contraction.hpp>
#include <tandem/experiments/catalogue/problem.hpp>
#include <tandem/experiments/problems/matrix_file.hpp>

namespace tandem::experiments {

[[nodiscard]] std::vector<Option> contraction_options();

/// The longest side of `--sides`, which must then have them all.
[[nodiscard]] std::optional<tcu::Index> size_from_sides(const Request& request);

/// On the request's files, which it opens and adds to `files`, or else on generated tensors.
[[nodiscard]] algorithms::Contraction contraction_of(const Request& request,
                                                     std::vector<MatrixFile>& files);

}  // namespace tandem::experiments
