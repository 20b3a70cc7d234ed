#include <tandem/algorithms/external/attention_em.hpp>
#include <tandem/algorithms/external/matmul_em.hpp>
#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/problems/networks/attention.hpp>
#include <tandem/experiments/problems/networks/convolution.hpp>
#include <tandem/experiments/problems/networks/network.hpp>
#include <tandem/reductions/problems/attention.hpp>

#include <map>

namespace tandem::experiments::detail {
namespace {

Plan<Convolution> plan_conv(const Request& /*request*/, const ConvolutionSizes& sizes,
                            Oracle<MatrixProduct>& oracle) {
  const reductions::ConvolutionLayer x = sizes.layer;
  const auto product = oracle.plan({x.band_patches(), x.line(), x.filters, sizes.word},
                                   x.output().rows / x.band() * x.kernel.rows);
  return {{[=](Machine& machine, auto image, auto filters, auto out) {
             reductions::convolve_by_views(machine, x, image, filters, out, product);
           },
           real(x.kernel.rows) * product.solver.error_growth},
          own_work("O(PRF)", real(x.pixels()) * real(x.kernel.rows) * real(x.filters))};
}

Plan<Convolution> plan_im2col(const Request& /*request*/, const ConvolutionSizes& sizes,
                              Oracle<MatrixProduct>& oracle) {
  const reductions::ConvolutionLayer x = sizes.layer;
  const auto product = oracle.plan({x.pixels(), x.patch(), x.filters, sizes.word});
  return {{[=](Machine& machine, auto image, auto filters, auto out) {
             reductions::convolve_by_im2col(machine, x, image, filters, out, product);
           },
           product.solver.error_growth},
          own_work("O(PRSC)", real(x.pixels()) * real(x.patch()))};
}

reductions::Membership as_layer(const ConvolutionSizes& sizes) {
  const reductions::ConvolutionLayer& x = sizes.layer;
  return reductions::as_direct_convolution(x.used_pixels(), x.kernel, x.output(), x.stride,
                                           x.channels, x.filters);
}

reductions::Membership as_attention(const MatrixSizes& sizes) {
  return {
      classes::classical_attention, sizes("N"), {{"L", real(sizes("L"))}, {"D", real(sizes("D"))}}};
}

Plan<Attention> plan_attention(const Request& /*request*/, const MatrixSizes& sizes,
                               Oracle<MatrixProduct>& oracle) {
  const auto scores = oracle.plan({sizes("N"), sizes("D"), sizes("L"), sizes.word});
  const auto means = oracle.plan({sizes("N"), sizes("L"), sizes("E"), sizes.word});
  return {[=](Machine& machine, auto q, auto k, auto v, auto out) {
            reductions::attend(machine, q, k, v, out, scores, means);
          },
          own_work("O(NL + NE)", real(sizes("N")) * real(sizes("L") + sizes("E")))};
}

Plan<Attention> plan_attention_em(const Request& request, const MatrixSizes& sizes, Index memory) {
  if (!request.via.empty() && request.machines.em)
    throw InputError(
        "attention-em fills M, and leaves no room for the copies that --via makes of its calls; "
        "add --machines tcu,weak");
  const Index side = tcu::side_of(request.parameters.m);
  const auto [n, l, d, e] = std::tuple(sizes("N"), sizes("L"), sizes("D"), sizes("E"));
  const auto tiles = algorithms::AttentionTiles::within(memory, side, {n, d}, {l, e});
  const auto parts = [](Index length, Index part) { return real(tcu::ceil_div(length, part)); };
  const double calls =
      parts(n, tiles.queries) * parts(l, tiles.keys) * parts(e, tiles.width) *
      (parts(d, tiles.depth) * parts(tiles.depth, side) + parts(tiles.width, side));
  return {[=](Machine& machine, auto q, auto k, auto v, auto out) {
            algorithms::attention_em(machine, q, k, v, out, tiles);
          },
          {.time_bounds = {{.source = "the tiles",
                            .formula =
                                "O(t·(max(b, √m)·√m + ℓ)) for t pairs of tiles, of b queries each",
                            .calls = calls,
                            .rest = calls * real(std::max(tiles.queries, side)) * real(side)}},
           .classes = {as_attention(sizes)},
           .unit_word = sizes.word},
          {{"tile_queries", tiles.queries}, {"tile_keys", tiles.keys}}};
}

reductions::Membership as_classical_layers(const NetworkSizes& sizes) {
  std::vector<std::pair<reductions::ProductShape, tcu::Count>> all;
  for (const auto& [name, x, products] : sizes.layers)
    all.push_back({{x.rows, x.inner, x.cols}, products});
  return reductions::as_classical_products(all);
}

Plan<Network> plan_network(const Request& request, const NetworkSizes& sizes) {
  const Index side = tcu::side_of(request.parameters.m);
  TimeBound bound{.source = "Corollary 1 for each layer",
                  .formula = "O(Σ prq/√m + ℓrq/m), with each side at least √m"};
  for (const NetworkLayer& layer : sizes.layers) {
    const ProductSizes full = layer.sizes.padded(side);
    const double tiles =
        real(layer.products) * real(full.inner) * real(full.cols) / real(side * side);
    bound.calls += tiles;
    bound.rest += tiles * real(full.rows) * real(side);
  }
  return {.solve = {[](Machine& machine, auto a, auto b, auto c) {
            algorithms::matmul(machine, a, b, c);
          }},
          .claims = {.time_bounds = {bound},
                     .classes = {as_classical_layers(sizes)},
                     .unit_word = sizes.layers.front().sizes.word}};
}

Plan<Network> plan_network_via(const Request& /*request*/, const NetworkSizes& sizes,
                               Oracle<MatrixProduct>& oracle) {
  std::map<std::array<Index, 3>, Subroutine<MatrixProduct>> by_shape;
  double growth = 0;
  for (const auto& [name, x, products] : sizes.layers) {
    const auto product = oracle.plan(x, products);
    by_shape.emplace(std::array{x.rows, x.inner, x.cols}, product);
    growth = std::max(growth, product.solver.error_growth);
  }
  const auto product = [by_shape](Machine& machine, auto a, auto b, auto c) {
    by_shape.at({a.rows(), a.cols(), b.cols()})(machine, a, b, c);
  };
  return {{product, growth}, own_work("0", 0)};
}

Plan<Network> plan_network_em(const Request& /*request*/, const NetworkSizes& sizes, Index memory) {
  return {.solve = {[=](Machine& machine, auto a, auto b, auto c) {
            algorithms::matmul_em(machine, a, b, c, memory);
          }},
          .claims = {.classes = {as_classical_layers(sizes)}}};
}

}  // namespace

void add_network_entries(Catalogue& catalogue) {
  const KeptClass<Convolution> direct{.from = classes::classical_product,
                                      .to = classes::direct_convolution,
                                      .membership = as_layer};
  catalogue.add(reduction("conv", "a layer of convolutions, by products of overlapping views",
                          "matmul", plan_conv, {direct}));
  catalogue.add(reduction("conv-im2col",
                          "a layer of convolutions, by one product with a copy of every patch",
                          "matmul", plan_im2col, {direct}));
  catalogue.add(reduction("attention", "attention by two matrix products, with all scores stored",
                          "matmul", plan_attention,
                          {{.from = classes::classical_product,
                            .to = classes::classical_attention,
                            .membership = as_attention}}));
  catalogue.add(
      native("attention-em", "by tiles on the unit, with an online softmax", plan_attention_em, 8));
  catalogue.add(oblivious("network", "a network's layers, each by tall strips", plan_network));
  catalogue.add_via(reduction("network", "a network's layers, each by the chosen product", "matmul",
                              plan_network_via,
                              {{.from = classes::classical_product,
                                .to = classes::classical_product,
                                .membership = as_classical_layers}}));
  catalogue.add(native("network-em", "each layer by matmul-em", plan_network_em, 4));
}

}  // namespace tandem::experiments::detail
