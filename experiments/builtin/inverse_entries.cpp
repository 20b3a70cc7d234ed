#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/problems/matrices/matrix_inverse.hpp>
#include <tandem/reductions/problems/inverse.hpp>

namespace tandem::experiments::detail {
namespace {

Plan<MatrixInverse> plan_inverse(const Request& request, const MatrixSizes& sizes,
                                 Oracle<MatrixProduct>& oracle) {
  const Index n = sizes("N");
  const Index side = tcu::side_of(request.parameters.m);
  if (n <= side) {
    return {[](Machine& machine, auto a, auto x) { reductions::invert_on_the_cpu(machine, a, x); },
            own_work("O(N³)", std::pow(real(n), 3))};
  }
  // The first half is whole tiles, so that only the last tile of all can be short.
  const Index h = tcu::round_up(tcu::ceil_div(n, 2), side);
  const Index r = n - h;
  const auto first = oracle.recurse<MatrixInverse>(sizes.with("N", h));
  const auto second = oracle.recurse<MatrixInverse>(sizes.with("N", r));
  // Counting then prices one product of each shape in the halves, where it would price six.
  std::map<std::array<Index, 3>, Recursive<MatrixProduct>> by_shape;
  for (const auto& shape : std::array<std::array<Index, 3>, 6>{
           {{h, h, r}, {r, h, h}, {r, h, r}, {h, r, r}, {r, r, h}, {h, r, h}}}) {
    const ProductSolver solver{oracle.plan({shape[0], shape[1], shape[2], sizes.word})};
    by_shape.emplace(shape, std::make_shared<ProductSolver>(solver));
  }
  const auto product = [by_shape](Machine& machine, const auto& a, const auto& b, const auto& c) {
    by_shape.at({a.rows(), a.cols(), b.cols()})(machine, a, b, c);
  };
  return {[=](Machine& machine, auto a, auto x) {
            reductions::invert_by_blocks(machine, a, x, h, first, second, product);
          },
          own_work("O(N²), or O(N³) for N ≤ √m", real(n) * real(n))};
}

Plan<MatrixProduct> plan_product_by_inverse(const Request& /*request*/, const ProductSizes& sizes,
                                            Oracle<MatrixInverse>& oracle) {
  const Index n = tcu::exact_sum(tcu::exact_sum(sizes.rows, sizes.inner), sizes.cols);
  const auto invert = oracle.plan(
      {{{"N", n}}, sizes.word == tcu::WordType::int64 ? tcu::WordType::float64 : sizes.word});
  // An unknown solver is allowed the growth of Winograd's scheme down to single words.
  const double growth =
      oracle.solves_within(classes::classical_inversion) ? 0 : std::pow(real(n), std::log2(18));
  Claims claims = own_work("O((p + r + q)²)", real(n) * real(n));
  claims.method = "the inverse of a larger matrix";
  return {{[invert](Machine& machine, auto a, auto b, auto c) {
             reductions::product_by_inverse(machine, a, b, c, invert);
           },
           growth},
          claims};
}

}  // namespace

void add_inverse_entries(Catalogue& catalogue) {
  catalogue.add(reduction("inverse",
                          "matrix inversion by block recursion through the matrix product",
                          "matmul", plan_inverse,
                          {{classes::classical_product, classes::classical_inversion,
                            [](const MatrixSizes& sizes) { return sizes("N"); }}}));
  // Wherever the recursion cuts, one of its products has each entry of A meet each of B's row.
  catalogue.add(reduction("product-by-inverse",
                          "the matrix product, read off the inverse of a 3×3 block matrix",
                          "inverse", plan_product_by_inverse,
                          {{classes::classical_inversion, classes::classical_product,
                            &ProductSizes::scalar_products}}));
}

}  // namespace tandem::experiments::detail
