#include <tandem/experiments/errors.hpp>
#include <tandem/experiments/problems/matrix_input.hpp>

#include <fmt/format.h>

#include <array>

namespace tandem::experiments {

using tcu::WordType;

FactorFiles::FactorFiles(const Request& request) : a(request, 0) {
  if (request.files.size() > 1) own_b.emplace(request, 1);
  if (a.shape().cols == b().shape().rows) return;
  throw InputError(fmt::format(
      "the shapes do not match: {} is {} and {} is {}; give a second matrix with {} rows", a.path(),
      to_string(a.shape()), own_b ? b().path() : "B, which defaults to it,", to_string(b().shape()),
      a.shape().cols));
}

Option inner_option() {
  return {.name = "inner", .value = "R", .help = "Generate N×R times R×N", .for_generated = true};
}

Option word_option() {
  return {"word", "TYPE", "float, double, complex or int64 (default: as the files, else double)"};
}

Option real_or_complex_option() {
  return {"word", "TYPE", "double or complex (default: as the files, else double)"};
}

ProductSizes product_sizes(const Request& request, const std::optional<FactorFiles>& files) {
  constexpr std::array words{WordType::float32, WordType::float64, WordType::complex128,
                             WordType::int64};
  ProductSizes sizes;
  if (files) {
    const auto [a, b] = std::pair(files->a.word(), files->b().word());
    const WordType wider = a == WordType::int64 || b == WordType::complex128 ? b : a;
    sizes = {files->a.shape().rows, files->a.shape().cols, files->b().shape().cols, wider};
  } else {
    sizes = {*request.size, request.integer("inner", 1).value_or(*request.size), *request.size};
  }
  if (const auto choice = request.choice("word", {"float", "double", "complex", "int64"}))
    sizes.word = words.at(*choice);
  return sizes;
}

WordType open_real_or_complex(const Request& request, std::optional<MatrixFile>& first,
                              std::optional<MatrixFile>& second) {
  bool complex = false;
  for (std::size_t k = 0; k < std::min<std::size_t>(request.files.size(), 2); ++k) {
    if ((k == 0 ? first : second).emplace(request, k).word() == WordType::complex128)
      complex = true;
  }
  if (const auto choice = request.choice("word", {"double", "complex"})) complex = *choice == 1;
  return complex ? WordType::complex128 : WordType::float64;
}

}  // namespace tandem::experiments
