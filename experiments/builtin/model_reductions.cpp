#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/errors.hpp>
#include <tandem/reductions/models/complex_on_real.hpp>
#include <tandem/reductions/models/large_on_small.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

using reductions::ComplexOnReal;
namespace classes = reductions::classes;

/// Each call stays whole in one of its real products, so the order of the work is as it was.
ModelReduction complex_to_real(std::string name, ComplexOnReal::Products products) {
  const double calls = products == ComplexOnReal::Products::four ? 4 : 3;
  const auto build = [products](tcu::Machine& inner) {
    return std::make_unique<ComplexOnReal>(inner, products);
  };
  return {.name = std::move(name),
          .summary = fmt::format("complex words on a real unit, by {} real products", calls),
          .from = "complex TCU",
          .plan =
              [=](const Request&) {
                return ModelPlan{build, {{calls, calls}}};
              },
          .keeps = {classes::classical_product, classes::nested_loops, classes::butterfly,
                    classes::strassen},
          .words = {{tcu::WordType::complex128, tcu::WordType::float64}},
          .oblivious = true};
}

ModelPlan plan_large_to_small(const Request& request) {
  const tcu::Index m = request.parameters.m;
  const tcu::Index large = request.integer("large-m", m).value_or(tcu::exact_product(4, m));
  tcu::Index side = 0;
  try {
    side = tcu::side_of(large);
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("--large-{}", error.what()));
  }
  const double tiles = std::pow(real(tcu::ceil_div(side, tcu::side_of(m))), 2);
  return {.build =
              [large](tcu::Machine& inner) {
                return std::make_unique<reductions::LargeOnSmall>(inner, large);
              },
          .overhead = {{.calls = tiles, .rest = tiles * real(tcu::side_of(m)) / real(side)}},
          .settings = {{"large_m", large}}};
}

}  // namespace

void add_model_reductions(Catalogue& catalogue) {
  catalogue.add(complex_to_real("complex-to-real", ComplexOnReal::Products::four));
  catalogue.add(complex_to_real("complex-to-real-3", ComplexOnReal::Products::three));
  // A call's products are all formed as before. But a call no longer fits the internal memory, and
  // so cannot stand for butterflies, or be the leaf of a recursion.
  catalogue.add(
      {.name = "large-to-small",
       .summary = "a large unit on a small one, tile by tile",
       .from = "larger TCU",
       .plan = plan_large_to_small,
       .keeps = {classes::classical_product, classes::nested_loops, classes::long_multiplication},
       .options = {{"large-m", "WORDS", "The m that the algorithm sees (default 4m)"}},
       .oblivious = true});
}

}  // namespace tandem::experiments::detail
