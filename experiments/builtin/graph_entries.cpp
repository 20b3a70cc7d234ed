#include <tandem/algorithms/apsd.hpp>
#include <tandem/algorithms/closure.hpp>
#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/problems/distances.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

Plan<Reachability> plan_closure(const Request& request, const GraphSizes& sizes) {
  const tcu::Count n = sizes.vertices;
  return {.solve = [](tcu::Machine& machine, auto x) { algorithms::closure(machine, x); },
          .claims = {.time_bounds = {blocked_loops_bound("Theorem 5", n, request.parameters.m)},
                     .classes = {{reductions::classes::nested_loops,
                                  ProductSizes{n, n, n}.scalar_products()}},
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
                                 .applies = n >= std::sqrt(m)}};
  if (!scheme) {
    TimeBound& by_strips = bounds.emplace_back(bounds[0]);
    by_strips.formula = "O((N³/√m + ℓN²/m)·log N)";
    by_strips.calls = n * n / m * logarithm(n, 2);
    by_strips.as_stated = false;
  }
  // How many products there are depends on the graph. There is always one.
  return {
      .solve = [scheme](tcu::Machine& machine, auto x) { algorithms::apsd(machine, x, scheme); },
      .claims = product_claims(bounds, scheme, {sizes.vertices, sizes.vertices, sizes.vertices},
                               request.parameters.m),
      .settings = settings_of(scheme)};
}

}  // namespace

void add_graph_entries(Catalogue& catalogue) {
  catalogue.add<Reachability>({.name = "closure",
                               .summary = "blocked transitive closure (Theorem 5)",
                               .plan = plan_closure,
                               .oblivious = true});
  catalogue.add<Distances>(
      {.name = "apsd",
       .summary = "all-pairs shortest distances by Seidel's algorithm (Theorem 6)",
       .plan = plan_apsd,
       .options = {scheme_option()},
       .why_not_oblivious =
           "it squares the graph until nothing changes, and that depends on the diameter"});
}

}  // namespace tandem::experiments::detail
