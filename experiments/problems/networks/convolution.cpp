#include <tandem/experiments/problems/lazy.hpp>
#include <tandem/experiments/problems/matrices/checks/product_check.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/networks/convolution.hpp>
#include <tandem/experiments/text/strings.hpp>

namespace tandem::experiments {
namespace {

using reductions::ConvolutionLayer;
using tcu::exact_product;
using tcu::Index;

/// The defining sums, as a product of matrices that are never stored.
template <tcu::Word T>
ProductCheck<T> check_of(const ConvolutionLayer& x, const HostMatrix<T>& image,
                         const HostMatrix<T>& filters) {
  const auto patches = [&, width = x.output().cols, line = x.line()](Index pixel, Index k) {
    return image.entry(pixel / width * x.stride + k / line,
                       pixel % width * x.stride * x.channels + k % line);
  };
  const auto weights = [&, line = x.line()](Index k, Index filter) {
    return filters.entry(filter * x.kernel.rows + k / line, k % line);
  };
  return ProductCheck<T>({{x.pixels(), x.patch()}, patches}, {{x.patch(), x.filters}, weights},
                         columns_per_check(tcu::word_type_of<T>, x.pixels(), x.patch(), x.filters));
}

ConvolutionLayer layer_of(const Request& request, const std::vector<MatrixFile>& files) {
  ConvolutionLayer layer{.image = {},
                         .kernel = {},
                         .channels = request.integer("channels", 1).value_or(files.empty() ? 8 : 1),
                         .filters = request.integer("filters", 1).value_or(files.empty() ? 16 : 1),
                         .stride = request.integer("stride", 1).value_or(1)};
  if (files.empty()) {
    const Index side = *request.size;
    Index kernel = std::min<Index>(3, side);
    if (const auto given = request.integer("kernel", 1)) kernel = *given;
    layer.image = {side, side};
    layer.kernel = {kernel, kernel};
  }
  for (std::size_t k = 0; k < files.size(); ++k) {
    const auto [rows, cols] = files[k].shape();
    const Index stacked = k == 0 ? 1 : layer.filters;
    if (cols % layer.channels != 0)
      refuse("{}: {} columns are no whole pixels of {} channels; correct --channels",
             files[k].path(), cols, layer.channels);
    if (rows % stacked != 0)
      refuse("{}: {} rows are not {} filters of one height; correct --filters", files[k].path(),
             rows, stacked);
    tcu::Shape& pixels = k == 0 ? layer.image : layer.kernel;
    pixels = tcu::Shape{rows / stacked, cols / layer.channels};
  }
  if (layer.kernel.rows > layer.image.rows || layer.kernel.cols > layer.image.cols)
    refuse("a filter of {} does not fit an image of {}; give a larger image, or pad it",
           to_string(layer.kernel), to_string(layer.image));
  return layer;
}

}  // namespace

ProblemInfo Convolution::info() {
  return {
      .name = "convolution-layer",
      .summary = "a layer of 2-D convolutions, without padding",
      .files = "IMAGE FILTERS",
      .min_files = 2,
      .max_files = 2,
      .generates = "a random N×N image and its filters",
      .verifier = "the defining sums by plain loops",
      .options = {
          {"channels", "C", "Words to a pixel (default 1 for files, else 8)"},
          {"filters", "F", "How many, one under another (default 1 for files, else 16)"},
          {"kernel", "R", "Generate filters of R×R pixels (default 3, or N if that is less)", true},
          {"stride", "T", "The step between patches (default 1)"},
          word_option(all_words())}};
}

Convolution::Convolution(const Request& request) {
  Inputs inputs(request, instance_.notes);
  const ConvolutionLayer x = layer_of(request, inputs.files);
  sizes_ = {x, inputs.word(all_words())};
  const tcu::Shape image{x.image.rows, exact_product(x.image.cols, x.channels)};
  const tcu::Shape filters{exact_product(x.filters, x.kernel.rows), x.line()};
  const auto [rows, cols] = x.output();

  instance_.input_words = tcu::exact_sum(exact_product(x.used_pixels(), x.channels),
                                         exact_product(x.filters, x.patch()));
  instance_.output_words = exact_product(x.pixels(), x.filters);
  instance_.fields = {{"height", x.image.rows},       {"width", x.image.cols},
                      {"channels", x.channels},       {"filters", x.filters},
                      {"kernel_rows", x.kernel.rows}, {"kernel_cols", x.kernel.cols},
                      {"stride", x.stride},           word_field(sizes_.word)};
  instance_.result = {{"rows", rows}, {"cols", cols}, {"filters", x.filters}};
  if (!request.count_only)
    request.memory_limit.require(32 * (static_cast<double>(instance_.input_words) +
                                       static_cast<double>(instance_.output_words)),
                                 "this layer", "try a smaller one, or --count-only");

  tcu::with_word_type(sizes_.word, [&]<tcu::Word T>(T) {
    const auto a = inputs.matrix<T>(0, image);
    const auto b = inputs.matrix<T>(1, filters);
    const Lazy<ProductCheck<T>> sums([x, a, b] { return check_of(x, a, b); });
    const auto check = [x, sums](const Solved& out) {
      return sums->assess(out.machine, out.answer<T>().reshaped({x.pixels(), x.filters}),
                          out.error_growth);
    };
    keep({placing<T>({a, b}, {x.output().rows, exact_product(x.output().cols, x.filters)}), check,
          frobenius_norm});
  });
}

}  // namespace tandem::experiments
