#include <tandem/experiments/formats/matrices/npy_writer.hpp>
#include <tandem/experiments/problems/lazy.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/tensors/contraction_check.hpp>
#include <tandem/experiments/problems/tensors/contraction_options.hpp>
#include <tandem/experiments/problems/tensors/tensor_contraction.hpp>
#include <tandem/experiments/text/strings.hpp>

namespace tandem::experiments {
namespace {

/// The same entries, row by row, in another shape.
template <tcu::Word T>
HostMatrix<T> in_shape(const HostMatrix<T>& matrix, tcu::Shape shape) {
  if (matrix.shape == shape) return matrix;
  return {shape, [matrix, shape](tcu::Index i, tcu::Index j) {
            const tcu::Index number = i * shape.cols + j;
            return matrix.entry(number / matrix.shape.cols, number % matrix.shape.cols);
          }};
}

template <tcu::Word T>
DenseTrial contraction_trial(const algorithms::Contraction& whole,
                             const std::vector<HostMatrix<T>>& inputs) {
  const Lazy<ContractionCheck<T>> sums([=] { return ContractionCheck<T>(whole, inputs); });
  // A fast scheme can spoil small entries alone, which a weighted sum would hide.
  const Lazy<ContractionCheck<T>> entries(
      [=] { return ContractionCheck<T>(whole, inputs, HUGE_VAL); });
  const auto check = [sums, entries](const Solved& x) {
    return (x.error_growth > 0 ? entries : sums)->assess(x.words<T>(), x.error_growth);
  };
  std::vector<tcu::Index> sides;
  for (const char index : whole.output) sides.push_back(whole.sides.at(index));
  return {.place = placing(inputs, whole.matrix_of(whole.output)),
          .check = check,
          .result = frobenius_norm,
          .write_npy = [sides](std::ostream& out, const Solved& x) {
            write_npy(out, x.machine, x.operands.back(), sides);
          }};
}

/// A count where it fits one.
Field terms_field(const algorithms::Contraction& whole) {
  if (whole.terms() < 0x1p63L) return {"terms", whole.size_of(whole.indices())};
  return {"terms", static_cast<double>(whole.terms())};
}

}  // namespace

ProblemInfo TensorContraction::info() {
  std::vector<Option> options = contraction_options();
  options.push_back(word_option(all_words()));
  return {.name = "contraction",
          .summary = "any sum of products of tensors, as NumPy's einsum writes it",
          .files = "A [B ...], one for each input",
          .max_files = algorithms::Subscripts::most_inputs,
          .generates = "random tensors with sides of N",
          .verifier = "the defining sums by plain loops",
          .options = options,
          .writes_npy = true,
          .size_from_options = size_from_sides};
}

TensorContraction::TensorContraction(const Request& request) {
  std::vector<MatrixFile> files;
  const algorithms::Contraction whole = contraction_of(request, files);
  sizes_ = {whole, word_for(request, all_words(), files)};
  for (const std::string& array : whole.arrays()) {
    if (whole.real_size_of(array) * word_bytes(sizes_.word) < 0x1p63L) continue;
    refuse(
        "the tensor {} would have {:.3g} words, more than a machine can address; give shorter "
        "sides",
        in_quotes(array), static_cast<double>(whole.real_size_of(array)));
  }
  std::vector<std::string> sides;
  for (const char index : whole.indices())
    sides.push_back(fmt::format("{}={}", index, whole.sides.at(index)));
  instance_.fields = {
      {"spec", whole.text()}, {"sides", joined(sides, ",")}, word_field(sizes_.word)};
  instance_.input_words = whole.input_words();
  instance_.output_words = whole.output_words();
  instance_.result = {terms_field(whole)};
  if (!request.count_only) {
    request.memory_limit.require(1.5 * bytes_to_check(whole, sizes_.word), "this contraction",
                                 "try shorter sides, or --count-only");
  }

  tcu::with_word_type(sizes_.word, [&]<tcu::Word T>(T) {
    std::vector<HostMatrix<T>> inputs;
    for (std::size_t k = 0; k < whole.inputs.size(); ++k) {
      const tcu::Shape shape = whole.matrix_of(whole.inputs[k]);
      inputs.push_back(files.empty()
                           ? random_matrix<T>(request, shape, k + 1)
                           : in_shape(files[k].dense<T>(request, instance_.notes), shape));
    }
    keep(contraction_trial(whole, inputs));
  });
}

}  // namespace tandem::experiments
