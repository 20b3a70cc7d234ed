#include <tandem/algorithms/external/einsum_em.hpp>
#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/problems/tensors/tensor_contraction.hpp>
#include <tandem/reductions/problems/einsum.hpp>

namespace tandem::experiments::detail {
namespace {

using algorithms::Contraction, algorithms::Stage, algorithms::Tiling;

reductions::Membership as_classical_pairs(const ContractionSizes& sizes) {
  return reductions::as_pairs(sizes.contraction, stages_of(sizes.contraction));
}

Plan<TensorContraction> plan_einsum(const Request& request, const ContractionSizes& sizes,
                                    Oracle<MatrixProduct>& oracle) {
  const Contraction& whole = sizes.contraction;
  const std::vector<Stage> stages = stages_of(whole);
  const reductions::Einsum einsum(whole, stages, tcu::side_of(request.parameters.m));
  std::map<std::array<Index, 3>, ProductSolver> by_shape;
  std::string solver;
  // A product's error, for each of its terms, goes into every term of the answer.
  double growth = 0;
  for (const auto& [rows, inner, cols, instances] : einsum.products()) {
    const auto product = oracle.plan({rows, inner, cols, sizes.word}, instances);
    by_shape.emplace(std::array{rows, inner, cols}, product.solver);
    solver = product.name;
    growth += product.solver.error_growth / real(inner);
  }
  growth *= static_cast<double>(whole.terms() / whole.real_size_of(whole.output));
  const auto product =
      algorithms::on_any_word([by_shape](Machine& machine, auto a, auto b, auto c) {
        by_shape.at({a.rows(), a.cols(), b.cols()})(machine, a, b, c);
      });

  Claims claims = own_work("O(words copied or summed)", einsum.own_words());
  if (by_shape.empty()) claims.classes = {reductions::as_pairs(whole, stages)};
  if (stages.size() > 1) claims.method = "one pair of tensors at a time";
  std::vector<std::string> order(stages.size());
  std::ranges::transform(stages, order.begin(),
                         [](const Stage& x) { return x.contraction.text(); });
  return {
      {[=](Machine& machine, const Operands& all) { einsum.run(machine, all, product, solver); },
       growth},
      claims,
      {{"order", joined(order, " then ")}}};
}

/// As "ik[i=27,k=27] then ij[i=27,j=1] then …": the tile of each array, from the outermost level
/// on.
std::string tiles_text(const Contraction& whole, const Tiling& tiling) {
  std::vector<std::string> levels;
  for (std::size_t level = 0; level < tiling.order.size(); ++level) {
    const std::string array = whole.arrays()[tiling.order[level]];
    std::vector<std::string> extents;
    for (const Tiling::Loop& loop : tiling.loops) {
      if (algorithms::has_index(array, loop.indices[0]))
        extents.push_back(fmt::format("{}={}", loop.indices, loop.extent_at(level)));
    }
    levels.push_back(fmt::format("{}[{}]", array, joined(extents, ",")));
  }
  return joined(levels, " then ");
}

Plan<TensorContraction> plan_einsum_em(const Request& request, const ContractionSizes& sizes,
                                       Index memory) {
  const Contraction& whole = sizes.contraction;
  if (const Index least = Tiling::least_memory(whole); memory < least) {
    refuse(
        "M = {} words are too few for einsum-em on {} inputs; the least that would do is --memory "
        "{}",
        memory, whole.inputs.size(), least);
  }
  if (whole.terms() >= 0x1p63L) {
    refuse(
        "the fused loop has {:.3g} terms, more than a count can hold; use einsum, or shorter sides",
        static_cast<double>(whole.terms()));
  }
  // With more than two inputs, tensors that are tiny can have terms for days.
  if (!request.count_only && whole.inputs.size() > 2 && whole.terms() > 0x1p34L) {
    refuse(
        "the fused loop has {:.3g} terms, too many to form on data; add --count-only, which gives "
        "the same counts, or use einsum",
        static_cast<double>(whole.terms()));
  }
  const Tiling tiling = Tiling::within(whole, memory);
  return {{[=](Machine& machine, const Operands& all) { einsum_em(machine, whole, all, tiling); }},
          {.classes = {reductions::as_fused_loop(whole)}},
          {{"tiles", tiles_text(whole, tiling)}}};
}

}  // namespace

void add_contraction_entries(Catalogue& catalogue) {
  catalogue.add(reduction("einsum", "any contraction, by matrix products of pairs", "matmul",
                          plan_einsum,
                          {{.from = classes::classical_product,
                            .to = classes::pairs,
                            .membership = as_classical_pairs}}));
  catalogue.add(
      native("einsum-em", "by one fused loop, with the tiles that suit M", plan_einsum_em, 4));
}

}  // namespace tandem::experiments::detail
