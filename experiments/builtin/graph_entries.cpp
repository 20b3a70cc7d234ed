#include <tandem/algorithms/apsd.hpp>
#include <tandem/algorithms/closure.hpp>
#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/builtin/product_log.hpp>
#include <tandem/experiments/problems/graphs/distances.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

Plan<Reachability> plan_closure(const Request& request, const GraphSizes& sizes) {
  const tcu::Count n = sizes.vertices;
  return {.solve = [](Machine& machine, auto x) { algorithms::closure(machine, x); },
          .claims = {.time_bounds = {blocked_loops_bound("Theorem 5", n, request.parameters.m)},
                     .classes = closure_classes(n, tcu::side_of(request.parameters.m)),
                     .unit_word = tcu::WordType::float32}};
}

Plan<Distances> plan_apsd(const Request& request, const GraphSizes& sizes) {
  const std::optional<algorithms::Scheme> scheme = chosen_scheme(request, tcu::WordType::float64);
  const double m = real(request.parameters.m);
  const double n = real(sizes.vertices);
  const double exponent = scheme ? scheme->exponent() : 1.5;
  const double leaves = std::pow(n * n / m, exponent) * logarithm(n, 2);
  std::vector<TimeBound> bounds{{.source = "Theorem 6",
                                 .formula = fmt::format("O((N²/m)^{:.4g}·(m + ℓ)·log N)", exponent),
                                 .calls = leaves,
                                 .rest = leaves * m,
                                 .assumes = "N ≥ √m",
                                 .applies = n >= std::sqrt(m),
                                 .of_paper = true}};
  if (!scheme) {
    bounds.push_back(
        attained(bounds[0], "O((N³/√m + ℓN²/m)·log N)", n * n / m * logarithm(n, 2), leaves * m));
  }
  const ProductLog log(algorithms::product_by(scheme));
  Claims claims{.time_bounds = bounds, .unit_word = tcu::WordType::float64};
  // A squaring has one array as both factors, so the constants for two arrays do not cover it.
  if (is_classical(scheme, {sizes.vertices, sizes.vertices, sizes.vertices},
                   request.parameters.m)) {
    claims.classes_found = log.as_seidel(sizes.vertices);
    claims.unit_product = reductions::UnitProduct::of_square(sizes.vertices);
  } else if (scheme->name() == "strassen") {
    claims.classes = {{classes::strassen, sizes.vertices}};
  }
  return {
      .solve = [log](Machine& machine, auto x) { algorithms::apsd_by(machine, x, log.restart()); },
      .claims = claims,
      .settings = settings_of(scheme)};
}

}  // namespace

std::vector<reductions::Membership> closure_classes(Index vertices, Index side) {
  return {{classes::nested_loops, ProductSizes{vertices, vertices, vertices}.scalar_products()},
          reductions::as_blocked_closure(vertices, side)};
}

void add_graph_entries(Catalogue& catalogue) {
  catalogue.add(oblivious("closure", "blocked transitive closure (Theorem 5)", plan_closure));
  catalogue.add<Distances>(
      {.name = "apsd",
       .summary = "all-pairs shortest distances by Seidel's algorithm (Theorem 6)",
       .plan = plan_apsd,
       .options = {scheme_option()},
       .why_not_oblivious = why_apsd_needs_data});
}

}  // namespace tandem::experiments::detail
