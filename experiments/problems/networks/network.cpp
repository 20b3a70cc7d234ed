#include <tandem/experiments/formats/matrices/matrix_market_writer.hpp>
#include <tandem/experiments/formats/topology_file.hpp>
#include <tandem/experiments/problems/matrices/checks/product_check.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/networks/network.hpp>
#include <tandem/tcu/alike.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

using tcu::exact_product;
using tcu::exact_sum;
using tcu::Index;

struct NetworkData {
  NetworkSizes sizes;
  std::int64_t seed = 0;
};

/// A layer's arrays have the operands of its products one under another.
template <tcu::Word T>
class NetworkTrial final : public AssessedTrial {
 public:
  NetworkTrial(tcu::Machine& machine, const NetworkData& data, ProductSolver solver)
      : machine_(machine),
        layers_(data.sizes.layers),
        seed_(data.seed),
        solver_(std::move(solver)) {
    for (std::size_t l = 0; l < layers_.size(); ++l) {
      const auto& [name, sizes, products] = layers_[l];
      arrays_.push_back(
          {operand(2 * l, 0, {exact_product(products, sizes.rows), sizes.inner}).placed_on(machine),
           operand(2 * l + 1, 0, {exact_product(products, sizes.inner), sizes.cols})
               .placed_on(machine),
           machine.allocate<T>({products * sizes.rows, sizes.cols})});
    }
  }

  void solve() override {
    for (std::size_t l = 0; l < layers_.size(); ++l) {
      const auto phase = machine_.phase(layers_[l].name);
      tcu::Alike(machine_).repeat({}, layers_[l].products, [&](Index k) {
        solver_(machine_, part(l, 0, k), part(l, 1, k), part(l, 2, k));
      });
    }
  }

  [[nodiscard]] Assessment assess() const override {
    Assessment all;
    for (std::size_t l = 0; l < layers_.size() && !all.fault; ++l) {
      const auto [p, r, q, word] = layers_[l].sizes;
      // The layers share the work that the check of one product may take.
      const Index group =
          columns_per_check(word, p * layers_[l].products * std::ssize(layers_), r, q);
      for (Index k = 0; k < layers_[l].products && !all.fault; ++k) {
        const Assessment found =
            ProductCheck<T>(operand(2 * l, k, {p, r}), operand(2 * l + 1, k, {r, q}), group)
                .assess(machine_, part(l, 2, k), solver_.error_growth);
        for (const auto kind : {&Assessment::fault, &Assessment::doubt, &Assessment::warning}) {
          if (const auto& said = found.*kind)
            all.*kind = fmt::format("in {}, {}", layers_[l].name, *said);
        }
      }
    }
    return all;
  }

  [[nodiscard]] std::optional<Answer> answer() const override {
    Answer all{.exact = std::integral<T>};
    for (const auto& arrays : arrays_)
      std::ranges::copy(Answer::of(machine_, arrays[2].operand()).values,
                        std::back_inserter(all.values));
    return all;
  }

  void write(std::ostream& out) const override {
    write_array(out, machine_, arrays_.back()[2].operand());
  }

 private:
  [[nodiscard]] HostMatrix<T> operand(std::size_t stream, Index product, tcu::Shape shape) const {
    return {shape, [entries = RandomEntries(seed_, stream + 1), first = product * shape.rows](
                       Index i, Index j) { return entries.word<T>(first + i, j); }};
  }

  [[nodiscard]] tcu::View<T> part(std::size_t layer, std::size_t which, Index product) const {
    const tcu::View<T>& whole = arrays_[layer].at(which);
    const Index height = whole.rows() / layers_[layer].products;
    return whole({product * height, (product + 1) * height}, tcu::all);
  }

  tcu::Machine& machine_;
  const std::vector<NetworkLayer>& layers_;
  std::int64_t seed_;
  ProductSolver solver_;
  std::vector<std::array<tcu::Array<T>, 3>> arrays_;
};

std::vector<TopologyLayer> topology_of(const Request& request, std::vector<std::string>& notes) {
  if (const auto n = request.size)
    return {{"expand", *n, *n, exact_product(4, *n)}, {"contract", *n, 4 * *n, *n}};
  Source file(load(request.files.at(0), request.memory_limit), request.reading, Use::numbers);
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
  tcu::with_word_type(word, [&]<tcu::Word T>(T) {
    keep<NetworkTrial<T>>(NetworkData{sizes_, request.seed});
  });
}

}  // namespace tandem::experiments
