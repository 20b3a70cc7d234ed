#include <tandem/algorithms/blocks/rings.hpp>
#include <tandem/algorithms/tensors/axes.hpp>
#include <tandem/reductions/problems/einsum.hpp>
#include <tandem/reductions/problems/pair_layout.hpp>

#include <algorithm>
#include <numeric>

namespace tandem::reductions {
namespace {

using algorithms::common, algorithms::concatenated, algorithms::Stage, algorithms::without;
using algorithms::detail::TensorAxis, algorithms::detail::Matrices, algorithms::detail::Offsets;

/// The order in which a stage stores its result. The indices of one kind in the next stage stand
/// together, so that views can merge them, and within that they follow the stage's own `inputs`.
/// `partner` is the other tensor of the next stage.
std::string order_for(const std::string& indices, const std::vector<std::string>& inputs,
                      const std::string& partner, const Stage& next) {
  const std::string own =
      common(common(inputs.front(), inputs.back()) + concatenated(inputs), indices);
  const std::string kept = common(own, next.contraction.output);
  return common(kept, partner) + without(kept, partner) + without(common(partner, own) + own, kept);
}

void multiply_views(tcu::Machine& machine, std::span<const TensorAxis> axes,
                    const std::vector<tcu::Operand>& arrays,
                    const algorithms::DenseProduct& product) {
  using algorithms::detail::matrix_in;
  const TensorAxis& rows = axes[axes.size() - 3];
  const TensorAxis& inner = axes[axes.size() - 2];
  const TensorAxis& cols = axes.back();
  for_each_point(machine, axes.first(axes.size() - 3), Offsets(3), [&](const Offsets& at) {
    product(machine, matrix_in(arrays[0], 0, at, rows, inner),
            matrix_in(arrays[1], 1, at, inner, cols), matrix_in(arrays[2], 2, at, rows, cols));
  });
}

template <tcu::Word T>
void run_on_cpu(tcu::Machine& machine, detail::EinsumStep kind, std::span<const TensorAxis> axes,
                const std::vector<tcu::Operand>& arrays) {
  using enum detail::EinsumStep;
  using Ring = algorithms::WordRing<T>;
  if (kind == multiply_add) machine.fill(T{}, tcu::View<T>(arrays.back()));
  for_each_matrix(machine, axes, arrays, Offsets(arrays.size()), [&](const Matrices& matrices) {
    const tcu::View<T> a(matrices[0]);
    const tcu::View<T> b(matrices[1]);
    const tcu::View<T> result(matrices.back());
    if (kind == copy) {
      machine.copy(a, result);
    } else if (kind == fold) {
      machine.fold([](T sum, T x) { return Ring().plus(sum, x); }, T{}, a, result.col(0));
    } else if (kind == multiply) {
      machine.map([](T x, T y) { return Ring().times(x, y); }, a, b, result);
    } else {
      machine.map(algorithms::detail::plus_product<T>, result, a, b, result);
    }
  });
}

}  // namespace

Einsum::Einsum(algorithms::Contraction whole, const std::vector<Stage>& stages, tcu::Index side)
    : whole_(std::move(whole)), tensors_(whole_.arrays()) {
  // The place in `tensors_` of each tensor that the stages number.
  std::vector<std::size_t> places(whole_.inputs.size());
  std::iota(places.begin(), places.end(), 0);
  for (const Stage& stage : stages) {
    std::vector<std::size_t> inputs;
    for (const std::size_t tensor : stage.tensors) inputs.push_back(places[tensor]);
    const auto next = std::ranges::find_if(
        stages, [&](const Stage& x) { return std::ranges::count(x.tensors, places.size()) > 0; });
    std::size_t result = whole_.inputs.size();
    if (next != stages.end()) {
      const std::size_t other = next->tensors.front() == places.size() ? 1 : 0;
      const std::string partner = next->tensors[other] < places.size()
                                      ? tensors_[places[next->tensors[other]]]
                                      : next->contraction.inputs[other];
      result = add_tensor(order_for(stage.contraction.output, indices_of(inputs), partner, *next));
    }
    inputs.size() == 1 ? add_sums(inputs[0], result) : add_pair(inputs[0], inputs[1], result, side);
    places.push_back(result);
  }
}

std::size_t Einsum::add_tensor(std::string indices) {
  tensors_.push_back(std::move(indices));
  return tensors_.size() - 1;
}

std::vector<std::string> Einsum::indices_of(const std::vector<std::size_t>& tensors) const {
  std::vector<std::string> indices(tensors.size());
  std::ranges::transform(tensors, indices.begin(), [&](std::size_t k) { return tensors_[k]; });
  return indices;
}

void Einsum::add_step(Kind kind, const std::vector<std::size_t>& tensors,
                      const std::vector<std::string>& last) {
  const std::vector<std::string> arrays = indices_of(tensors);
  std::vector<std::string> runs = algorithms::detail::runs_of(
      without(concatenated(arrays), concatenated(last)), arrays, whole_);
  runs.insert(runs.end(), last.begin(), last.end());
  steps_.push_back({kind, tensors, runs});
}

// A fold sums over one run. The longest goes first, which leaves the least for the others.
void Einsum::add_sums(std::size_t from, std::size_t to) {
  const std::vector<std::string> runs =
      algorithms::detail::runs_of(without(tensors_[from], tensors_[to]), {tensors_[from]}, whole_);
  if (runs.empty()) return add_step(Kind::copy, {from, to});
  const std::size_t sums = runs.size() == 1 ? to : add_tensor(without(tensors_[from], runs.back()));
  add_step(Kind::fold, {from, sums}, {runs.back()});
  if (sums != to) add_sums(sums, to);
}

void Einsum::add_pair(std::size_t a, std::size_t b, std::size_t c, tcu::Index side) {
  const detail::Pair pair{tensors_[a], tensors_[b], tensors_[c]};
  const auto [rows, inner, cols] = detail::ProductIndices::of(pair);
  if (std::ranges::count(std::array{rows, inner, cols}, "") > 1)
    return add_step(whole_.real_size_of(inner) > 1 ? Kind::multiply_add : Kind::multiply,
                    {a, b, c});

  const auto layout = detail::PairLayout::best(pair, whole_, side);
  std::vector<std::size_t> used{layout.exchanged ? b : a, layout.exchanged ? a : b, c};
  for (std::size_t k = 0; k < 3; ++k) {
    if (!layout.copied[k]) continue;
    const std::size_t original = std::exchange(used[k], add_tensor(layout.tensors[k]));
    if (k < 2) add_step(Kind::copy, {original, used[k]});
  }
  add_step(Kind::product, used, {layout.views.rows, layout.views.inner, layout.views.cols});
  if (used[2] != c) add_sums(used[2], c);
}

std::vector<Einsum::Products> Einsum::products() const {
  std::vector<Products> all;
  for (const Step& step : steps_) {
    if (step.kind != Kind::product) continue;
    const auto sides = step.runs.end() - 3;
    all.push_back({whole_.size_of(sides[0]), whole_.size_of(sides[1]), whole_.size_of(sides[2]),
                   whole_.size_of(concatenated({step.runs.begin(), sides}))});
  }
  return all;
}

double Einsum::own_words() const {
  long double words = 0;
  for (const Step& step : steps_)
    words += step.kind == Kind::product ? 0 : whole_.real_size_of(concatenated(step.runs));
  return static_cast<double>(words);
}

void Einsum::run(tcu::Machine& machine, std::span<const tcu::Operand> operands,
                 const algorithms::DenseProduct& product, std::string_view solver) const {
  std::vector<tcu::Operand> words = algorithms::detail::dense_arrays(whole_, operands);
  words.resize(tensors_.size());
  tcu::with_word_type(operands.back().type(), [&]<tcu::Word T>(T) {
    std::vector<tcu::Array<T>> between(tensors_.size());
    for (const Step& step : steps_) {
      if (const std::size_t result = step.tensors.back(); result >= operands.size()) {
        between[result] = machine.allocate<T>(whole_.matrix_of(tensors_[result]));
        words[result] = between[result].operand();
      }
      std::vector<TensorAxis> axes;
      for (const std::string& run : step.runs)
        axes.push_back(algorithms::detail::axis_of(run, indices_of(step.tensors), whole_));
      std::vector<tcu::Operand> arrays;
      for (const std::size_t tensor : step.tensors) arrays.push_back(words[tensor]);

      if (step.kind == Kind::product) {
        const auto phase = machine.phase(solver);
        multiply_views(machine, axes, arrays, product);
      } else {
        run_on_cpu<T>(machine, step.kind, axes, arrays);
      }
      for (std::size_t k = 0; k + 1 < step.tensors.size(); ++k) between[step.tensors[k]] = {};
    }
  });
}

}  // namespace tandem::reductions
