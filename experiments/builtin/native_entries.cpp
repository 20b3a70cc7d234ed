#include <tandem/algorithms/external/by_products.hpp>
#include <tandem/algorithms/external/closure_em.hpp>
#include <tandem/algorithms/external/gauss_em.hpp>
#include <tandem/algorithms/external/intmul_em.hpp>
#include <tandem/algorithms/external/polyeval_em.hpp>
#include <tandem/algorithms/external/stencil_em.hpp>
#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/builtin/product_log.hpp>
#include <tandem/experiments/problems/graphs/distances.hpp>
#include <tandem/experiments/problems/matrices/linear_system.hpp>
#include <tandem/experiments/problems/matrices/sparse_product.hpp>
#include <tandem/experiments/problems/matrices/stencil_sweeps.hpp>
#include <tandem/experiments/problems/sequences/integer_product.hpp>
#include <tandem/experiments/problems/sequences/polynomial_values.hpp>

namespace tandem::experiments::detail {
namespace {

Plan<MatrixProduct> plan_matmul_em(const Request& request, const ProductSizes& sizes,
                                   Index memory) {
  const Index block = request.io.planned_block();
  return {.solve = {[=](Machine& machine, auto a, auto b, auto c) {
            algorithms::matmul_em(machine, a, b, c, memory, block);
          }},
          .claims = {.classes = {as_classical(sizes)}}};
}

Plan<SparseProduct> plan_sparse_em(const Request& request, const SparseSizes& sizes, Index memory) {
  require_sparse_fit(sizes);
  const ProductLog log(algorithms::product_within(memory, request.io.planned_block()));
  return {.solve = {[log, seed = static_cast<std::uint64_t>(request.seed)](Machine& machine, auto a,
                                                                           auto b) {
            return algorithms::sparse_by(machine, a, b, seed, log.restart());
          }},
          .claims = {.classes_found = log.as_sketches()},
          .settings = {{"seed", request.seed}}};
}

Plan<LinearSystem> plan_gauss_em(const Request& request, const SystemSizes& sizes, Index memory) {
  const Index block = request.io.planned_block();
  return {
      .solve =
          [=](Machine& machine, auto system, auto x) {
            refusing_zero_pivots([&] { algorithms::gauss_em(machine, system, x, memory, block); });
          },
      .claims = {.classes = elimination_classes(sizes.unknowns)}};
}

Plan<Reachability> plan_closure_em(const Request& request, const GraphSizes& sizes, Index memory) {
  const Index block = request.io.planned_block();
  const Index side =
      algorithms::detail::block_side(memory, algorithms::detail::strip_width(memory, block));
  return {
      .solve = [=](Machine& machine, auto x) { algorithms::closure_em(machine, x, memory, block); },
      .claims = {.classes = closure_classes(sizes.vertices, side)}};
}

Plan<Distances> plan_apsd_em(const Request& request, const GraphSizes& sizes, Index memory) {
  const ProductLog log(algorithms::product_within(memory, request.io.planned_block()));
  return {
      .solve = [log](Machine& machine, auto x) { algorithms::apsd_by(machine, x, log.restart()); },
      .claims = {.classes_found = log.as_seidel(sizes.vertices)}};
}

Plan<FourierTransform> plan_dft_em(const Request& /*request*/, const TransformSizes& sizes,
                                   Index memory) {
  const auto transform = sizes.two_dimensional ? algorithms::dft_2d_em : algorithms::dft_em;
  const auto splits = [=](Index n) { return algorithms::passes_within(n, memory) > 0; };
  return {.solve = [=](Machine& machine, auto x,
                       auto y) { transform(machine, x, y, memory, sizes.direction); },
          .claims = {.classes = transform_classes(sizes, splits)}};
}

Plan<StencilSweeps> plan_stencil_em(const Request& /*request*/, const StencilSizes& sizes,
                                    Index memory) {
  const tcu::Shape plane =
      algorithms::stencil_plane(sizes.grid, sizes.steps, sizes.boundary, memory);
  Claims claims{.method = "one power of the whole grid's spectrum"};
  if (sizes.steps > 0 && algorithms::passes_within(plane.rows, memory) > 0 &&
      algorithms::passes_within(plane.cols, memory) > 0)
    claims.classes = {reductions::as_convolution(sizes.grid, plane, 1)};
  return {.solve =
              [=](Machine& machine, auto grid, auto weights, auto result) {
                algorithms::stencil_em(machine, grid, weights, result, sizes.steps, memory,
                                       sizes.boundary);
              },
          .claims = claims};
}

Plan<IntegerProduct> plan_intmul_em(const Request& /*request*/, const IntegerSizes& sizes,
                                    Index memory) {
  return {
      .solve = [=](Machine& machine, auto a, auto b,
                   auto c) { algorithms::intmul_em(machine, a, b, c, sizes.digit_bits, memory); },
      .claims = {.classes = {as_long_multiplication(sizes.longer, sizes.shorter)}}};
}

Plan<PolynomialValues> plan_polyeval_em(const Request& /*request*/, const PolynomialSizes& sizes,
                                        Index memory) {
  const auto solve = [=]<class T>(Machine& machine, tcu::View<T> a, tcu::View<T> x,
                                  tcu::View<T> values) {
    if constexpr (std::same_as<T, tcu::Integer>) {
      algorithms::polyeval_em(machine, a, x, values, memory, *sizes.field);
    } else {
      algorithms::polyeval_em(machine, a, x, values, memory);
    }
  };
  return {.solve = solve,
          .claims = {
              .classes = {reductions::as_pointwise_evaluation(sizes.coefficients, sizes.points)}}};
}

}  // namespace

void add_native_entries(Catalogue& catalogue) {
  catalogue.add(native("matmul-em", "by blocks of C that fill M", plan_matmul_em, 4));
  catalogue.add(native("sparse-em", "by sketches that matmul-em multiplies", plan_sparse_em, 4,
                       why_sparse_needs_data));
  catalogue.add(native("gauss-em", "by blocks that are each read once", plan_gauss_em, 4));
  catalogue.add(
      native("closure-em", "by blocks that are each visited three times", plan_closure_em, 4));
  catalogue.add(native("apsd-em", "by Seidel's algorithm on matmul-em", plan_apsd_em, 4,
                       why_apsd_needs_data));
  catalogue.add(native("dft-em", "by passes of the longest transforms that fit", plan_dft_em, 4));
  catalogue.add(native("stencil-em", "by one convolution on dft-em", plan_stencil_em, 5));
  catalogue.add(
      native("intmul-em", "by a window of digits that slides past the sums", plan_intmul_em, 5));
  catalogue.add(
      native("polyeval-em", "by Horner's rule on as many points as fit", plan_polyeval_em, 4));
}

}  // namespace tandem::experiments::detail
