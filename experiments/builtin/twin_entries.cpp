#include <tandem/algorithms/twin/closure_twin.hpp>
#include <tandem/algorithms/twin/dft_twin.hpp>
#include <tandem/algorithms/twin/gauss_twin.hpp>
#include <tandem/algorithms/twin/intmul_twin.hpp>
#include <tandem/algorithms/twin/matmul_twin.hpp>
#include <tandem/algorithms/twin/polyeval_twin.hpp>
#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/problems/graphs/reachability.hpp>
#include <tandem/experiments/problems/matrices/linear_system.hpp>
#include <tandem/experiments/problems/sequences/integer_product.hpp>
#include <tandem/experiments/problems/sequences/polynomial_values.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/reductions/models/integer_limbs.hpp>
#include <tandem/reductions/models/streaming.hpp>

namespace tandem::experiments::detail {
namespace {

using algorithms::TwinSettings;

algorithms::detail::Budget budget_of(const Request& request, const TwinSettings& settings) {
  return {tcu::side_of(request.parameters.m), settings};
}

/// The time of so many `products` in calls of one tile each. The CPU's steps are of that order too.
TimeBound by_tiles(const Request& request, const TwinSettings& settings, const char* formula,
                   double products, const char* assumes, bool applies) {
  const double m = real(request.parameters.m);
  const double calls = products / (m * std::sqrt(m));
  return {.source = "the twin's tiles",
          .formula = formula,
          .calls = calls,
          .rest = calls * m,
          .assumes = fmt::format("{}, and M ≥ 3m", assumes),
          .applies = applies && real(settings.memory) >= 3 * m};
}

/// The CPU takes the diagonal tiles, or else their whole rows and columns.
TimeBound by_blocks(const Request& request, const TwinSettings& settings, double n,
                    bool whole_panels = false) {
  const double m = real(request.parameters.m);
  TimeBound bound = by_tiles(request, settings,
                             whole_panels ? "O(N³(m + ℓ)/m^1.5 + N²√m)" : "O(N³(m + ℓ)/m^1.5 + Nm)",
                             n * n * n, "N ≥ √m", n * n >= m);
  bound.rest += whole_panels ? n * n * std::sqrt(m) : n * m;
  return bound;
}

template <Problem P>
Entry<P> twin(const char* name, const char* summary,
              Plan<P> (*plan)(const Request&, const typename P::Sizes&, const TwinSettings&),
              Index least_memory, const std::vector<Option>& options = {}) {
  const auto within_memory = [=](const Request& request, const typename P::Sizes& sizes) {
    const TwinSettings settings{request.io_parameters().memory, request.parameters.accumulates,
                                request.io.planned_block()};
    Plan<P> made = plan(request, sizes, settings);
    made.settings.push_back({"memory", settings.memory});
    return made;
  };
  return {.name = name,
          .summary = fmt::format("for both machines: {}", summary),
          .plan = within_memory,
          .options = options,
          .oblivious = true,
          .twin = true,
          .least_memory = least_memory};
}

Plan<MatrixProduct> plan_matmul_twin(const Request& request, const ProductSizes& sizes,
                                     const TwinSettings& settings) {
  const TimeBound bound = by_tiles(
      request, settings, "O(prq(m + ℓ)/m^1.5) for p×r times r×q", real(sizes.scalar_products()),
      "p, r, q ≥ √m",
      std::min({sizes.rows, sizes.inner, sizes.cols}) >= tcu::side_of(request.parameters.m));
  return {.solve = {[=](Machine& machine, auto a, auto b, auto c) {
            algorithms::matmul_twin(machine, a, b, c, settings);
          }},
          .claims = product_claims({bound}, std::nullopt, sizes, request.parameters.m)};
}

Plan<LinearSystem> plan_gauss_twin(const Request& request, const SystemSizes& sizes,
                                   const TwinSettings& settings) {
  using algorithms::Panels;
  // A narrow unit would round the inverses, and their entries may lie outside its range.
  const bool substitutes = request.has("substitute") || request.precision;
  const auto solve = [=](Machine& machine, auto system, auto x) {
    const Panels panels = substitutes ? Panels::by_substitution : Panels::by_inverses;
    try {
      refusing_zero_pivots([&] { algorithms::gauss_twin(machine, system, x, settings, panels); });
    } catch (const algorithms::IllConditionedTile& error) {
      throw NeedsFlag(error.what(), "substitute");
    }
  };
  const Index side = budget_of(request, settings).side;
  return {
      .solve = solve,
      .claims = {.time_bounds = {by_blocks(request, settings, real(sizes.unknowns), substitutes)},
                 .classes = substitutes ? elimination_classes(sizes.unknowns)
                                        : std::vector{reductions::as_block_elimination(
                                                          sizes.unknowns, side),
                                                      reductions::as_elimination_by_inverses(
                                                          sizes.unknowns, side)},
                 .unit_word = sizes.word},
      .settings = {{"substitute", substitutes}}};
}

Plan<Reachability> plan_closure_twin(const Request& request, const GraphSizes& sizes,
                                     const TwinSettings& settings) {
  const Index side = algorithms::detail::square_block(budget_of(request, settings));
  // A diagonal block is closed by tiles, which cuts the sums of its entries once more.
  return {
      .solve = [=](Machine& machine, auto x) { algorithms::closure_twin(machine, x, settings); },
      .claims = {.time_bounds = {by_blocks(request, settings, real(sizes.vertices))},
                 .classes = closure_classes(sizes.vertices, side, 6),
                 .unit_word = tcu::WordType::float32}};
}

Plan<FourierTransform> plan_dft_twin(const Request& request, const TransformSizes& sizes,
                                     const TwinSettings& settings) {
  const auto transform = sizes.two_dimensional ? algorithms::dft_2d_twin : algorithms::dft_twin;
  const auto splits = [&](Index n) {
    return algorithms::splits_into_passes(n, tcu::side_of(request.parameters.m), settings);
  };
  const double m = std::max(real(request.parameters.m), 4.0);
  const double entries = real(sizes.shape.rows) * real(sizes.shape.cols);
  const TimeBound bound =
      by_tiles(request, settings, "O(bn(m + ℓ)/m·log_m n) for b transforms",
               entries * logarithm(real(sizes.length()), m) * std::sqrt(m), "bn ≥ m", entries >= m);
  return {.solve = [=](Machine& machine, auto x,
                       auto y) { transform(machine, x, y, settings, sizes.direction); },
          .claims = {.time_bounds = {bound},
                     .classes = transform_classes(sizes, splits),
                     .unit_word = tcu::WordType::complex128}};
}

Plan<IntegerProduct> plan_intmul_twin(const Request& request, const IntegerSizes& sizes,
                                      const TwinSettings& settings) {
  const TimeBound bound = by_tiles(request, settings, "O(Dd(m + ℓ)/m^1.5) for D ≥ d digits",
                                   real(sizes.longer) * real(sizes.shorter), "d ≥ m",
                                   sizes.shorter >= request.parameters.m);
  // The digits let a narrow unit sum one call's terms exactly, and no more. So the CPU has to add,
  // as it does in the schedule for ample memory. If M is less, that runs with nothing held.
  TwinSettings used = settings;
  if (request.precision && settings.accumulates)
    used = {
        std::max(settings.memory, algorithms::detail::Budget::ample_tiles * request.parameters.m),
        false};
  const bool holds = used.memory == settings.memory;
  const auto solve = [=](Machine& machine, auto a, auto b, auto c) {
    reductions::Streaming streaming(machine);
    algorithms::intmul_twin(holds ? machine : streaming, a, b, c, sizes.digit_bits, used);
  };
  return {.solve = solve,
          .claims = {.time_bounds = {bound},
                     .classes = {as_long_multiplication(sizes.longer, sizes.shorter)},
                     .unit_word = tcu::WordType::int64},
          .settings = holds ? Fields{} : Fields{{"holds", false}}};
}

// A narrow unit takes the words of a field in limbs, which are copies, and so leave no room to
// hold.
Plan<PolynomialValues> plan_polyeval_twin(const Request& request, const PolynomialSizes& sizes,
                                          const TwinSettings& settings) {
  constexpr int word_bits = 33;
  const int limb_bits = sizes.field ? request.exact_bits() : word_bits;
  const bool in_limbs = reductions::IntegerLimbs::products(limb_bits, word_bits) > 1;
  const auto solve = [=]<class T>(Machine& machine, tcu::View<T> a, tcu::View<T> x,
                                  tcu::View<T> values) {
    if constexpr (std::same_as<T, tcu::Integer>) {
      reductions::IntegerLimbs limbs(machine, limb_bits, word_bits);
      reductions::Streaming streaming(limbs);
      algorithms::polyeval_twin(in_limbs ? streaming : machine, a, x, values, settings,
                                *sizes.field);
    } else {
      algorithms::polyeval_twin(machine, a, x, values, settings);
    }
  };
  const TimeBound bound = by_tiles(request, settings, "O(pn(m + ℓ)/m^1.5)",
                                   real(sizes.points) * real(sizes.coefficients), "p ≥ √m, n ≥ m",
                                   sizes.points >= tcu::side_of(request.parameters.m) &&
                                       sizes.coefficients >= request.parameters.m);
  return {
      .solve = solve,
      .claims = {.time_bounds = {bound},
                 .classes = {reductions::as_pointwise_evaluation(sizes.coefficients, sizes.points)},
                 .unit_word = sizes.word},
      .settings = in_limbs ? Fields{{"holds", false}} : Fields{}};
}

}  // namespace

void add_twin_entries(Catalogue& catalogue) {
  catalogue.add(
      twin("matmul-twin", "by tiles that stream past a held block of C", plan_matmul_twin, 3));
  catalogue.add(
      twin("gauss-twin", "by held blocks and inverted diagonal tiles", plan_gauss_twin, 3,
           {{"substitute", "",
             "Invert no tile: slower, and as stable as gauss. A run adds it if it must"}}));
  catalogue.add(
      twin("closure-twin", "by blocks that are each held three times", plan_closure_twin, 3));
  catalogue.add(twin("dft-twin", "by passes whose levels are calls", plan_dft_twin, 8));
  catalogue.add(
      twin("intmul-twin", "by calls on two sliding windows of digits", plan_intmul_twin, 8));
  catalogue.add(
      twin("polyeval-twin", "by points that pass by held coefficients", plan_polyeval_twin, 8));
}

}  // namespace tandem::experiments::detail
