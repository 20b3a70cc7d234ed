#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/problems/graphs/graph_count.hpp>
#include <tandem/experiments/problems/matrices/boolean_product.hpp>
#include <tandem/experiments/problems/sequences/polynomial_product.hpp>
#include <tandem/experiments/problems/sequences/prefix_sums.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/reductions/problems/boolean_product.hpp>
#include <tandem/reductions/problems/polynomial_product.hpp>
#include <tandem/reductions/problems/scan.hpp>
#include <tandem/reductions/problems/squaring.hpp>
#include <tandem/reductions/problems/triangles.hpp>

#include <map>

namespace tandem::experiments::detail {
namespace {

/// A square's operands are one array, and its result need never be written out. The constants for
/// a product of two arrays allow for neither, and those of these two classes for both.
template <Problem P>
std::vector<KeptClass<P>> classical_squares(tcu::Count (*squarings)(Index vertices)) {
  const auto updates = [](const GraphSizes& sizes) {
    const Index n = sizes.vertices;
    return reductions::Membership{
        .of = classes::nested_loops,
        .size = ProductSizes{n, n, n}.scalar_products(),
        .double_steps = reductions::as_classical_squares(n, 1).double_steps};
  };
  const auto squares = [squarings](const GraphSizes& sizes) {
    return reductions::as_classical_squares(sizes.vertices, squarings(sizes.vertices));
  };
  return {{.from = classes::classical_product, .to = classes::nested_loops, .membership = updates},
          {.from = classes::classical_product,
           .to = classes::classical_squares,
           .membership = squares}};
}

Plan<TriangleCount> plan_triangles(const Request& /*request*/, const GraphSizes& sizes,
                                   Oracle<MatrixProduct>& oracle) {
  const Index n = sizes.vertices;
  return {.solve = [product = oracle.plan({n, n, n})](
                       Machine& machine, auto a,
                       auto count) { reductions::count_triangles(machine, a, count, product); },
          .claims = own_work("O(N²)", real(n) * real(n))};
}

Plan<Reachability> plan_squaring(const Request& /*request*/, const GraphSizes& sizes,
                                 Oracle<MatrixProduct>& oracle) {
  const Index n = sizes.vertices;
  const auto product = oracle.plan({n, n, n}, reductions::squarings_for(n));
  Claims claims = own_work("O(N²·log N)", real(n) * real(n) * logarithm(real(n), 2));
  claims.method = "⌈log N⌉ whole products";
  return {.solve = [product](Machine& machine,
                             auto x) { reductions::close_by_squaring(machine, x, product); },
          .claims = claims};
}

Plan<BooleanProduct> plan_boolmul(const Request& /*request*/, const ProductSizes& sizes,
                                  Oracle<Reachability>& oracle) {
  const Index n = tcu::exact_sum(tcu::exact_sum(sizes.rows, sizes.inner), sizes.cols);
  return {.solve = [closure = oracle.plan({n})](
                       Machine& machine, auto a, auto b,
                       auto c) { reductions::boolean_product(machine, a, b, c, closure); },
          .claims = own_work("O((p + r + q)²)", real(n) * real(n))};
}

Plan<PolynomialProduct> plan_polymul(const Request& request, const FactorSizes& sizes,
                                     Oracle<FourierTransform>& oracle) {
  // The error is a small multiple of 2^−53·‖a‖₂·‖b‖₂ for each level.
  if (sizes.norms > 0x1p42) {
    throw InputError(
        "the coefficients are too large for transforms in doubles to give exact integers: the "
        "factors' norms multiply to more than 2^42; use --word double");
  }
  const Index length = algorithms::fast_length(
      sizes.product(), std::max<Index>(tcu::side_of(request.parameters.m), 2));
  const auto forward = oracle.plan({.shape = {length, 2}});
  const auto inverse =
      oracle.plan({.shape = {length, 1}, .direction = algorithms::Direction::inverse});
  return {.solve =
              [=](Machine& machine, auto a, auto b, auto c) {
                reductions::polynomial_product(machine, a, b, c, length, forward, inverse);
              },
          .claims = own_work("O(n)", real(length))};
}

Plan<PrefixSums> plan_scan(const Request& request, const VectorSizes& sizes,
                           Oracle<MatrixProduct>& oracle) {
  if (request.parameters.m < 4)
    throw InputError("scan needs rows of at least two words; use --m 4 or more");
  std::map<Index, Subroutine<MatrixProduct>> by_rows;
  for (const auto [rows, width] :
       reductions::scan_levels(sizes.length, tcu::side_of(request.parameters.m)))
    by_rows.emplace(rows, oracle.plan({rows, width, width, sizes.word}));
  // Each level's products are of sums, and their errors go into all later sums.
  double growth = 0;
  for (const auto& level : by_rows) growth += real(sizes.length) * level.second.solver.error_growth;
  const auto product = [by_rows](Machine& machine, const auto& a, const auto& b, const auto& c) {
    by_rows.at(a.rows())(machine, a, b, c);
  };
  return {.solve = {[product](Machine& machine, auto x, auto y) {
                      reductions::scan(machine, x, y, product);
                    },
                    growth},
          .claims = own_work("O(n)", real(sizes.length))};
}

}  // namespace

void add_problem_reductions(Catalogue& catalogue) {
  catalogue.add(reduction("triangles", "triangle counting through the matrix product", "matmul",
                          plan_triangles,
                          classical_squares<TriangleCount>([](Index) { return tcu::Count{1}; })));
  catalogue.add(reduction("squaring", "transitive closure through repeated squaring", "matmul",
                          plan_squaring,
                          classical_squares<Reachability>(reductions::squarings_for)));
  // Among the closure's updates are all the product's terms.
  catalogue.add(reduction(
      "boolmul", "Boolean matrix product through transitive closure", "closure", plan_boolmul,
      {{classes::nested_loops, classes::nested_loops, &ProductSizes::scalar_products}}));
  // The butterfly's bound needs inputs that must be read, and these transforms have padding.
  catalogue.add(
      reduction("polymul", "polynomial multiplication through the DFT", "dft", plan_polymul));
  catalogue.add(reduction(
      "scan", "prefix sums through products with a triangular matrix (Zouzias and McColl)",
      "matmul", plan_scan));
}

}  // namespace tandem::experiments::detail
