#include <tandem/experiments/problems/lazy.hpp>
#include <tandem/experiments/problems/matrices/checks/panel_check.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/matrices/matrix_product.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

/// Of one ProductCheck of all of it.
double check_bytes(const MatrixProduct::Sizes& sizes) {
  const auto q = static_cast<double>(sizes.cols);
  const auto group =
      static_cast<double>(columns_per_check(sizes.word, sizes.rows, sizes.inner, sizes.cols));
  return (static_cast<double>(sizes.rows) + static_cast<double>(sizes.inner)) *
             (check_bytes_per_sum * q / group + check_bytes_per_row) +
         check_bytes_per_column * q;
}

void require_room(const Request& request, const MatrixProduct::Sizes& sizes) {
  if (request.count_only || request.only_on_disk()) return;
  const auto p = static_cast<double>(sizes.rows);
  const auto r = static_cast<double>(sizes.inner);
  const auto q = static_cast<double>(sizes.cols);
  const double words = (request.size ? 1 : 2) * (p * r + r * q) + p * q;
  request.memory_limit.require(
      words * static_cast<double>(word_bytes(sizes.word)) + check_bytes(sizes),
      fmt::format("the product of {} and {}", to_string(tcu::Shape{sizes.rows, sizes.inner}),
                  to_string(tcu::Shape{sizes.inner, sizes.cols})),
      "try a smaller instance, --count-only, or --machines em --disk DIR");
}

}  // namespace

ProblemInfo MatrixProduct::info() {
  return {.name = "matrix-product",
          .summary = "C = A·B",
          .files = "A [B, default A]",
          .max_files = 2,
          .generates = "two random N×N matrices",
          .verifier = "a product by plain loops",
          .options = {inner_option(), word_option(all_words())},
          .streams = true,
          .writes_npy = true};
}

MatrixProduct::MatrixProduct(const Request& request) {
  Inputs inputs(request, instance_.notes, true);
  sizes_ = inputs.product_sizes();
  require_room(request, sizes_);

  tcu::with_word_type(sizes_.word, [&]<tcu::Word T>(T) {
    const auto a = inputs.matrix<T>(0, {sizes_.rows, sizes_.inner});
    const auto b = inputs.files.size() == 1 ? a : inputs.matrix<T>(1, {sizes_.inner, sizes_.cols});
    const Lazy<ProductCheck<T>> check([a, b, x = sizes_] {
      return ProductCheck<T>(a, b, columns_per_check(x.word, x.rows, x.inner, x.cols));
    });
    const double room = request.memory_limit.bytes() / 2;
    const bool in_panels = request.only_on_disk() && check_bytes(sizes_) > room;
    DenseTrial trial{placing<T>({a, b}, {sizes_.rows, sizes_.cols}),
                     [=](const Solved& x) {
                       return in_panels ? assess_in_panels(a, b, x.machine, x.answer<T>(),
                                                           x.error_growth, room)
                                        : check->assess(x.machine, x.answer<T>(), x.error_growth);
                     },
                     frobenius_norm};
    if (inputs.is_vector(1)) trial.write_npy = write_npy_vector;
    keep(std::move(trial));
  });
  instance_.fields = sizes_.fields();
  instance_.input_words =
      tcu::exact_product(tcu::exact_sum(sizes_.rows, sizes_.cols), sizes_.inner);
  instance_.output_words = tcu::exact_product(sizes_.rows, sizes_.cols);
  instance_.result = {{"rows", sizes_.rows}, {"cols", sizes_.cols}};
}

}  // namespace tandem::experiments
