#include <tandem/experiments/formats/files/held_input.hpp>
#include <tandem/experiments/formats/topology_file.hpp>
#include <tandem/experiments/problems/matrices/checks/product_check.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/networks/network.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

using tcu::exact_product;
using tcu::exact_sum;
using tcu::Index;

using Layers = std::vector<NetworkLayer>;

/// A layer has three arrays, with the operands of its products one under another. These are those
/// of one product.
Operands product_in(const Operands& arrays, const Layers& layers, std::size_t layer,
                    Index product) {
  Operands parts;
  for (const tcu::Operand& whole : std::span(arrays).subspan(3 * layer, 3)) {
    const Index height = whole.rows() / layers[layer].products;
    parts.push_back(whole.slice({product * height, (product + 1) * height}, tcu::all));
  }
  return parts;
}

Answer all_outputs(const Solved& solved) {
  Answer all{.exact = solved.operands.back().type() == tcu::WordType::int64};
  for (std::size_t k = 2; k < solved.operands.size(); k += 3)
    std::ranges::copy(Answer::of(solved.machine, solved.operands[k]).values,
                      std::back_inserter(all.values));
  return all;
}

void add_findings(Assessment& all, const Assessment& found, const std::string& layer) {
  for (const auto kind : {&Assessment::fault, &Assessment::doubt, &Assessment::warning}) {
    if (const auto& said = found.*kind) all.*kind = fmt::format("in {}, {}", layer, *said);
  }
}

template <tcu::Word T>
DenseTrial trial_of(const Layers& layers, std::int64_t seed) {
  const auto factor = [seed](std::size_t stream, Index product, tcu::Shape shape) {
    return HostMatrix<T>{shape,
                         [entries = RandomEntries(seed, stream + 1), first = product * shape.rows](
                             Index i, Index j) { return entries.word<T>(first + i, j); }};
  };
  const auto place = [=](tcu::Machine& machine) {
    std::vector<AnyArray> arrays;
    for (std::size_t l = 0; l < layers.size(); ++l) {
      const auto& [name, sizes, products] = layers[l];
      arrays.insert(
          arrays.end(),
          {factor(2 * l, 0, {exact_product(products, sizes.rows), sizes.inner}).placed_on(machine),
           factor(2 * l + 1, 0, {exact_product(products, sizes.inner), sizes.cols})
               .placed_on(machine),
           machine.allocate<T>({products * sizes.rows, sizes.cols})});
    }
    return arrays;
  };
  const auto check = [=](const Solved& solved) {
    Assessment all;
    for (std::size_t l = 0; l < layers.size() && !all.fault; ++l) {
      const auto [p, r, q, word] = layers[l].sizes;
      // The layers share the work that the check of one product may take.
      const Index group =
          columns_per_check(word, p * layers[l].products * std::ssize(layers), r, q);
      for (Index k = 0; k < layers[l].products && !all.fault; ++k) {
        const tcu::View<T> c(product_in(solved.operands, layers, l, k).back());
        const Assessment found =
            ProductCheck<T>(factor(2 * l, k, {p, r}), factor(2 * l + 1, k, {r, q}), group)
                .assess(solved.machine, c, solved.error_growth);
        add_findings(all, found, layers[l].name);
      }
    }
    return all;
  };
  return {.place = place, .check = check, .answer = all_outputs};
}

std::vector<TopologyLayer> topology_of(const Request& request, std::vector<std::string>& notes) {
  if (const auto n = request.size)
    return {{"expand", *n, *n, exact_product(4, *n)}, {"contract", *n, 4 * *n, *n}};
  if (const auto* const held =
          detail::HeldInput::value_named<std::vector<TopologyLayer>>(request.files.at(0)))
    return *held;
  Source file(load(request.files[0], request.memory_limit), request.reading, Use::numbers);
  return read_topology(file, notes);
}

}  // namespace

ProblemInfo Network::info() {
  return {.name = "network-layers",
          .summary = "the matrix products of a neural network, layer by layer",
          .files = "TOPOLOGY",
          .generates = "a perceptron of two layers, N to 4N to N wide, on N inputs",
          .verifier = "each layer's product by plain loops",
          .options = {word_option(all_words())}};
}

Network::Network(const Request& request) {
  const tcu::WordType word = word_for(request, all_words());
  for (const auto& [name, p, r, q, products] : topology_of(request, instance_.notes)) {
    sizes_.layers.push_back({name, {p, r, q, word}, products});
    const auto add = [times = products](tcu::Count& total, Index x, Index y) {
      total = exact_sum(total, exact_product(times, exact_product(x, y)));
    };
    add(sizes_.multiply_adds, exact_product(p, r), q);
    add(instance_.input_words, p + q, r);
    add(instance_.output_words, p, q);
  }
  instance_.fields = {word_field(word)};
  instance_.result = {{"layers", std::ssize(sizes_.layers)},
                      {"multiply_adds", sizes_.multiply_adds}};
  if (!request.count_only)
    request.memory_limit.require(
        static_cast<double>(word_bytes(word)) *
            static_cast<double>(exact_sum(instance_.input_words, instance_.output_words)),
        "this network", "try --count-only");
  const TrialMaker place = trials_of(tcu::with_word_type(
      word, [&]<tcu::Word T>(T) { return trial_of<T>(sizes_.layers, request.seed); }));
  keep([place, layers = sizes_.layers](tcu::Machine& bottom, const AnySolver& product) {
    const auto layer_by_layer = [=](tcu::Machine& machine, const Operands& arrays) {
      for (std::size_t l = 0; l < layers.size(); ++l) {
        const auto phase = machine.phase(layers[l].name);
        tcu::Alike(machine).repeat({}, layers[l].products, [&](Index k) {
          product(machine, product_in(arrays, layers, l, k));
        });
      }
    };
    return place(bottom, {layer_by_layer, product.error_growth});
  });
}

}  // namespace tandem::experiments
