#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/reductions/models/complex_on_real.hpp>
#include <tandem/reductions/models/large_on_small.hpp>
#include <tandem/reductions/models/ozaki.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

using reductions::ComplexOnReal;

/// With the classes of contractions, which need only that every term is still formed.
std::vector<reductions::AlgorithmClass> with_contractions(
    std::vector<reductions::AlgorithmClass> kept) {
  kept.insert(kept.end(), {classes::contraction, classes::fused_loop, classes::pairs,
                           classes::direct_convolution});
  return kept;
}

/// Each call stays whole in one of its real products, so the order of the work is as it was. But a
/// transform gets a second path from an input to an output, through the imaginary parts.
ModelReduction complex_to_real(std::string name, ComplexOnReal::Products products) {
  const double calls = products == ComplexOnReal::Products::four ? 4 : 3;
  const auto build = [products](Machine& inner) {
    return std::make_unique<ComplexOnReal>(inner, products);
  };
  return {
      .name = std::move(name),
      .summary = fmt::format("complex words on a real unit, by {} real products", calls),
      .from = "complex TCU",
      .plan =
          [=](const Request&) {
            return ModelPlan{build, {{calls, calls}}};
          },
      .keeps = with_contractions(
          {classes::classical_product, classes::nested_loops, classes::butterfly, classes::strassen,
           classes::elimination, classes::fast_product, classes::sketches,
           classes::pointwise_evaluation, classes::block_elimination, classes::sums_of_products}),
      .words = {{tcu::WordType::complex128, tcu::WordType::float64}},
      .oblivious = true};
}

ModelPlan plan_large_to_small(const Request& request) {
  const Index m = request.parameters.m;
  const Index large = request.integer("large-m", m).value_or(tcu::exact_product(4, m));
  Index side = 0;
  try {
    side = tcu::side_of(large);
  } catch (const std::invalid_argument& error) {
    refuse("--large-{}", error.what());
  }
  const double tiles = std::pow(real(tcu::ceil_div(side, tcu::side_of(m))), 2);
  return {.build =
              [large](Machine& inner) {
                return std::make_unique<reductions::LargeOnSmall>(inner, large);
              },
          .overhead = {{.calls = tiles, .rest = tiles * real(tcu::side_of(m)) / real(side)}},
          .settings = {{"large_m", large}}};
}

/// Its default has some ten bits more than a double. Entries that are spread further need more
/// parts.
ModelReduction ozaki(std::string name, reductions::Ozaki::Scheme scheme) {
  using reductions::Ozaki;
  const bool slices = scheme == Ozaki::Scheme::slices;
  const std::string option = slices ? "slices" : "moduli";
  constexpr int slice_bits = 7;
  const int usual = slices ? 9 : 16;
  const auto plan = [=](const Request& request) {
    if (request.precision && request.precision->format.bits < slice_bits) {
      refuse(
          "--via {} gives the unit whole numbers up to 128, which {} would round; use --precision "
          "int8, or a format of 16 bits or more",
          name, request.precision->name);
    }
    const int most = slices ? Ozaki::most_slices : Ozaki::most_moduli;
    const std::int64_t parts = request.integer(option, 1).value_or(usual);
    if (parts > most) refuse("--{} cannot be {}; give at most {}", option, parts, most);
    ModelPlan made{.build =
                       [=](Machine& inner) {
                         return std::make_unique<Ozaki>(inner, scheme, static_cast<int>(parts));
                       },
                   .settings = {{option, parts}}};
    if (parts < most)
      made.stronger = {option, std::to_string(std::min<std::int64_t>(2 * parts, most))};
    return made;
  };
  return {
      .name = std::move(name),
      .summary = fmt::format("full words from an int8 unit, by {}",
                             slices ? "slices of 7 bits" : "residues"),
      .from = "TCU of full words",
      .plan = plan,
      .keeps = with_contractions({classes::classical_product, classes::nested_loops}),
      .options = {{option, "K",
                   fmt::format("How many (default {}, or more if the answer needs them)", usual)}},
      .oblivious = true};
}

}  // namespace

void add_model_reductions(Catalogue& catalogue) {
  catalogue.add(complex_to_real("complex-to-real", ComplexOnReal::Products::four));
  catalogue.add(complex_to_real("complex-to-real-3", ComplexOnReal::Products::three));
  // A call's products are all formed as before. But a call no longer fits the internal memory, and
  // so cannot stand for butterflies, or be the small leaf that a published bound assumes.
  catalogue.add(
      {.name = "large-to-small",
       .summary = "a large unit on a small one, tile by tile",
       .from = "larger TCU",
       .plan = plan_large_to_small,
       .keeps = with_contractions(
           {classes::classical_product, classes::nested_loops, classes::long_multiplication,
            classes::classical_squares, classes::elimination, classes::blocked_closure,
            classes::seidel, classes::sketches, classes::fast_product, classes::karatsuba_tree,
            classes::one_path_transform, classes::convolution, classes::pointwise_evaluation,
            classes::block_elimination, classes::sums_of_products}),
       .options = {{"large-m", "WORDS", "The m that the algorithm sees (default 4m)"}},
       .oblivious = true,
       .in_place = true});
  catalogue.add(ozaki("ozaki", reductions::Ozaki::Scheme::slices));
  catalogue.add(ozaki("ozaki-crt", reductions::Ozaki::Scheme::residues));
}

}  // namespace tandem::experiments::detail
