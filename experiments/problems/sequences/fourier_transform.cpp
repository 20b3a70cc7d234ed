#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/sequences/fourier_check.hpp>
#include <tandem/experiments/text/errors.hpp>

namespace tandem::experiments {

ProblemInfo FourierTransform::info() {
  return {
      .name = "fourier-transform",
      .summary = "the discrete Fourier transform of a vector, or of each column of a matrix",
      .files = "VECTOR",
      .generates = "a random complex vector of N entries",
      .verifier = "the sum of a geometric series",
      .options = {
          {"inverse", "", "The inverse transform, which divides by the length"},
          {"2d", "", "One transform of the whole matrix; --size N generates N×N"},
          {.name = "batch", .value = "B", .help = "Generate B columns", .for_generated = true}}};
}

FourierTransform::FourierTransform(const Request& request) {
  const bool two_dimensional = request.has("2d");
  const bool inverse = request.has("inverse");
  Inputs inputs(request, instance_.notes);
  tcu::Shape shape;
  if (const auto n = request.size) {
    shape = {*n, request.integer("batch", 1).value_or(two_dimensional ? *n : 1)};
  } else {
    shape = inputs.files[0].shape();
    if (shape.rows > 1 && !two_dimensional) inputs.files[0].refuse_decimal_commas();
  }
  // A file of one row is transformed as a column, and its answer is a row again.
  const bool turned = inputs.has(0) && shape.rows == 1;
  if (turned) std::swap(shape.rows, shape.cols);
  sizes_ = {shape, two_dimensional,
            inverse ? algorithms::Direction::inverse : algorithms::Direction::forward};
  const auto x = inputs.matrix<tcu::Complex>(0, shape);
  keep({.place = placing<tcu::Complex>({x}, shape),
        .check =
            [x, sizes = sizes_](const Solved& y) {
              return Assessment{
                  find_transform_fault(sizes, x, y.machine, y.answer<tcu::Complex>())};
            },
        .write = turned ? write_transposed : nullptr});

  const auto [rows, cols] = shape;
  instance_.fields = {{"rows", rows},
                      {"cols", cols},
                      {"dimensions", two_dimensional ? 2 : 1},
                      {"inverse", inverse}};
  instance_.input_words = instance_.output_words = tcu::exact_product(rows, cols);
  instance_.result = {{"length", sizes_.length()}, {"transforms", two_dimensional ? 1 : cols}};
}

}  // namespace tandem::experiments
