#include <tandem/algorithms/apsd.hpp>
#include <tandem/algorithms/closure.hpp>
#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/builtin/product_log.hpp>
#include <tandem/experiments/problems/graphs/distances.hpp>
#include <tandem/reductions/problems/squaring.hpp>
#include <tandem/tcu/adapter.hpp>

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
  const ProductSizes square{sizes.vertices, sizes.vertices, sizes.vertices};
  Claims claims{.time_bounds = bounds,
                .unit_word = tcu::WordType::float64,
                .method = method_of(scheme, square, request.parameters.m)};
  // A squaring has one array as both factors, so the constants for two arrays do not cover it.
  if (is_classical(scheme, square, request.parameters.m)) {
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

/// Seidel's own test for the end loads words, so a run cannot tell whether its products do.
class NoticesLoads final : public tcu::Adapter {
 public:
  NoticesLoads(Machine& inner, bool& has_loaded) : Adapter(inner), has_loaded_(has_loaded) {}

 private:
  void on_load(const tcu::Load& load) override {
    has_loaded_ = true;
    inner().issue(load);
  }

  bool& has_loaded_;
};

// A diameter below N takes at most ⌈log N⌉ squarings, one that changes nothing, and a product each.
Plan<Distances> plan_apsd_via(const Request& /*request*/, const GraphSizes& sizes,
                              Oracle<MatrixProduct>& oracle) {
  const Index n = sizes.vertices;
  const auto product = oracle.plan({n, n, n}, 2 * reductions::squarings_for(n) + 1);
  const auto loads = std::make_shared<bool>();
  const ProductLog log(algorithms::on_any_word([=](Machine& machine, auto a, auto b, auto c) {
    NoticesLoads watched(machine, *loads);
    product(watched, a, b, c);
  }));
  Claims claims = own_work("O(N²·log N)", real(n) * real(n) * logarithm(real(n), 2));
  if (oracle.solves_within(classes::classical_product)) {
    claims.classes_found = [loads, found = log.as_seidel(n)] {
      return *loads ? decltype(found())() : found();
    };
  }
  return {[log](Machine& machine, auto x) { algorithms::apsd_by(machine, x, log.restart()); },
          claims};
}

}  // namespace

std::vector<reductions::Membership> closure_classes(Index vertices, Index side,
                                                    int sums_of_an_entry) {
  const tcu::Count updates = ProductSizes{vertices, vertices, vertices}.scalar_products();
  const double entries = real(vertices) * real(vertices);
  // The updates k = i and k = j of entry (i, j) have that entry as a factor, and fit in one step.
  // The sums leave them out.
  return {
      {.of = classes::nested_loops, .size = updates, .double_steps = entries},
      reductions::as_blocked_closure(vertices, side),
      reductions::with_sums(classes::sums_of_products, vertices * (vertices - 1) * (vertices - 1),
                            sums_of_an_entry * entries)};
}

void add_graph_entries(Catalogue& catalogue) {
  catalogue.add(oblivious("closure", "blocked transitive closure (Theorem 5)", plan_closure));
  catalogue.add<Distances>(
      {.name = "apsd",
       .summary = "all-pairs shortest distances by Seidel's algorithm (Theorem 6)",
       .plan = plan_apsd,
       .options = {scheme_option()},
       .why_not_oblivious = why_apsd_needs_data});
  catalogue.add_via<Distances, MatrixProduct>(
      {.name = "apsd",
       .summary = "all-pairs shortest distances by Seidel's algorithm, through the matrix product",
       .default_solver = "matmul",
       .plan = plan_apsd_via,
       .why_not_oblivious = why_apsd_needs_data});
}

}  // namespace tandem::experiments::detail
