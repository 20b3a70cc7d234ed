#include <tandem/algorithms/gauss.hpp>
#include <tandem/algorithms/strassen.hpp>
#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/builtin/product_log.hpp>
#include <tandem/experiments/problems/matrices/linear_system.hpp>
#include <tandem/experiments/problems/matrices/sparse_product.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/reductions/models/integer_limbs.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

using algorithms::Scheme;

bool is_square(const ProductSizes& sizes) {
  return sizes.rows == sizes.inner && sizes.inner == sizes.cols;
}

Plan<MatrixProduct> plan_matmul(const Request& request, const ProductSizes& sizes) {
  const double m = real(request.parameters.m);
  const auto [p, r, q] = std::tuple(real(sizes.rows), real(sizes.inner), real(sizes.cols));
  const bool square = is_square(sizes);
  const TimeBound bound{
      .source = square ? "Theorem 2" : "Corollary 1",
      .formula = square ? "Θ(N³/√m + ℓN²/m)" : "Θ(prq/√m + ℓrq/m) for p×r times r×q",
      .calls = r * q / m,
      .rest = p * r * q / std::sqrt(m),
      .assumes = square ? "N ≥ √m" : "p, r, q ≥ √m",
      .applies = std::min({p, r, q}) >= std::sqrt(m),
      .tight = true,
      .of_paper = true};
  return {.solve = {[](Machine& machine, auto a, auto b, auto c) {
            algorithms::matmul(machine, a, b, c);
          }},
          .claims = product_claims({bound}, std::nullopt, sizes, request.parameters.m)};
}

Plan<MatrixProduct> plan_strassen(const Request& request, const ProductSizes& sizes) {
  const Scheme scheme = chosen_scheme(request, sizes.word).value_or(Scheme::named("strassen"));
  const double m = real(request.parameters.m);
  const double n = real(std::min({sizes.rows, sizes.inner, sizes.cols}));
  const double cubes = real(sizes.rows) * real(sizes.inner) * real(sizes.cols) / (n * n * n);
  const double leaves = cubes * std::pow(n * n / m, scheme.exponent());
  const TimeBound bound{
      .source = "Theorem 1",
      .formula = fmt::format("O((N²/m)^{:.4g}·(m + ℓ)){}", scheme.exponent(),
                             is_square(sizes) ? "" : " for each cube of the shortest side N"),
      .calls = leaves,
      .rest = leaves * m,
      .assumes = "N ≥ √m",
      .applies = n >= std::sqrt(m),
      .of_paper = true};
  return {.solve = {[scheme](Machine& machine, auto a, auto b, auto c) {
                      algorithms::strassen(machine, a, b, c, scheme);
                    },
                    error_growth_of(scheme, sizes, request.parameters.m)},
          .claims = product_claims({bound}, scheme, sizes, request.parameters.m),
          .settings = settings_of(scheme)};
}

Plan<SparseProduct> plan_sparse(const Request& request, const SparseSizes& sizes) {
  require_sparse_fit(sizes);
  const std::optional<Scheme> scheme = chosen_scheme(request, tcu::WordType::float64);
  if (scheme && scheme->has_fractions()) {
    refuse(
        "{}: the scheme has fractions, and sparse finds its pattern on integer words, which cannot "
        "hold them; use a scheme with whole coefficients",
        request.options.at("scheme"));
  }
  const double m = real(request.parameters.m);
  const auto [n, i, z] = std::tuple(real(sizes.inner), real(sizes.input_nonzeros),
                                    std::max(real(sizes.output_nonzeros), 1.0));
  const double exponent = scheme ? scheme->exponent() : 1.5;
  const double leaves = n / std::sqrt(z) * std::pow(z / m, exponent);
  const std::string product = fmt::format("(N/√Z)(Z/m)^{:.4g}·(m + ℓ) + I", exponent);
  const TimeBound stated{
      .source = "Theorem 3",
      .formula = fmt::format("O({})", product),
      .calls = leaves,
      .rest = leaves * m + i,
      .assumes = "m ≤ Z ≤ N², with at most 2√Z in any row or column",
      .applies = m <= z && z <= n * n && real(sizes.fullest_line) <= 2 * std::sqrt(z),
      .of_paper = true};
  const TimeBound corrected = attained(
      stated, fmt::format("O(({})·log Z)", scheme ? product : "NZ/√m + ℓN√Z/m + I"),
      (scheme ? leaves : n * std::sqrt(z) / m) * logarithm(z, 2), stated.rest * logarithm(z, 2));

  const ProductLog log(algorithms::product_by(scheme));
  const auto solve = [log, seed = static_cast<std::uint64_t>(request.seed),
                      limb_bits = request.exact_bits()](Machine& machine, auto a, auto b) {
    // The pattern is found only if the products of integers are exact.
    const auto exactly = [limb_bits, product = log.restart()](Machine& on,
                                                              const auto&... operands) {
      reductions::IntegerLimbs limbs(on, limb_bits);
      product(limbs, operands...);
    };
    return algorithms::sparse_by(machine, a, b, seed, exactly);
  };
  Fields settings = settings_of(scheme);
  settings.push_back({"seed", request.seed});
  Claims claims{.time_bounds = {stated, corrected},
                .unit_word = sizes.word,
                .method = method_of(scheme, sizes, request.parameters.m)};
  if (is_classical(scheme, sizes, request.parameters.m)) claims.classes_found = log.as_sketches();
  return {.solve = {solve, error_growth_of(scheme, sizes, request.parameters.m)},
          .claims = claims,
          .settings = settings};
}

Plan<LinearSystem> plan_gauss(const Request& request, const SystemSizes& sizes) {
  const tcu::Count n = sizes.unknowns;
  return {
      .solve = [](Machine& machine, auto system,
                  auto x) { refusing_zero_pivots([&] { algorithms::gauss(machine, system, x); }); },
      .claims = {.time_bounds = {blocked_loops_bound("Theorem 4", n, request.parameters.m)},
                 .classes = elimination_classes(n),
                 .unit_word = sizes.word}};
}

}  // namespace

std::vector<reductions::Membership> elimination_classes(Index unknowns) {
  const tcu::Count updates =
      tcu::exact_product(tcu::exact_product(unknowns - 1, unknowns), unknowns + 1) / 3;
  return {{classes::nested_loops, updates}, reductions::as_elimination(unknowns)};
}

void refusing_zero_pivots(const std::function<void()>& solve) {
  try {
    solve();
  } catch (const algorithms::ZeroPivot& error) {
    refuse("{}; reorder the equations, or see whether the matrix is singular", error.what());
  }
}

void require_sparse_fit(const ProductSizes& sizes) {
  if (algorithms::sparse_fits(sizes.rows, sizes.inner, sizes.cols)) return;
  throw InputError(
      "sparse needs a prime above every index whose sums of products fit a word; keep the sides "
      "within 2^20");
}

TimeBound blocked_loops_bound(const std::string& source, Index side, Index unit_words) {
  const double n = real(side);
  const double m = real(unit_words);
  return {.source = source,
          .formula = "Θ(N³/√m + ℓN²/m + N²√m)",
          .calls = n * n / m,
          .rest = n * n * n / std::sqrt(m) + n * n * std::sqrt(m),
          .assumes = "N ≥ √m",
          .applies = n >= std::sqrt(m),
          .tight = true,
          .of_paper = true};
}

void add_matrix_entries(Catalogue& catalogue) {
  catalogue.add(oblivious("matmul", "dense matrix product by tall strips (Theorem 2, Corollary 1)",
                          plan_matmul));
  catalogue.add(oblivious("strassen", "Strassen-like matrix product (Theorem 1)", plan_strassen,
                          {scheme_option()}));
  catalogue.add<SparseProduct>(
      {.name = "sparse",
       .summary = "output-sensitive sparse product by sketches (Theorem 3)",
       .plan = plan_sparse,
       .options = {scheme_option()},
       .why_not_oblivious = why_sparse_needs_data});
  catalogue.add(
      oblivious("gauss", "blocked Gaussian elimination without pivoting (Theorem 4)", plan_gauss));
}

}  // namespace tandem::experiments::detail
