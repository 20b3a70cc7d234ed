#include <tandem/algorithms/tensors/pair_order.hpp>
#include <tandem/experiments/problems/random_entries.hpp>
#include <tandem/experiments/problems/tensors/contraction_check.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/tcu/instructions/interruption.hpp>

#include <cfenv>
#include <numeric>

namespace tandem::experiments {
namespace {

using algorithms::Contraction, algorithms::Stage;
using tcu::Index;

long double terms_by_pairs(const Contraction& whole) {
  long double terms = 0;
  for (const Stage& stage : stages_of(whole)) terms += stage.contraction.terms();
  return terms;
}

/// With a vector of weights as one more input, which sums over an index of the output.
Contraction weighted(Contraction whole, const std::string& index) {
  if (index.empty()) return whole;
  whole.inputs.push_back(index);
  whole.output = algorithms::without(whole.output, index);
  return whole;
}

/// The index whose weights save the most terms, if it is worth having any.
std::string index_to_weight(const Contraction& whole, double most_terms) {
  std::string best;
  // Each try takes three times as long with one more input.
  if (whole.inputs.size() > 12) return best;
  long double least = terms_by_pairs(whole);
  if (least <= most_terms) return best;
  least /= 4;
  for (const char index : whole.output) {
    const long double terms = terms_by_pairs(weighted(whole, {index}));
    if (terms < least) std::tie(least, best) = std::pair(terms, std::string{index});
  }
  return best;
}

/// A loop over one index, with its step in the two factors and in the result.
struct IndexLoop {
  Index side = 1;
  std::array<Index, 3> steps{};
};

template <class Number>
void add_all_terms(std::span<const IndexLoop> loops, const Number* x, const Number* y,
                   Number* sums) {
  const auto [side, steps] = loops.front();
  if (loops.size() > 1) {
    tcu::detail::checkpoint();
    for (Index k = 0; k < side; ++k)
      add_all_terms(loops.subspan(1), x + k * steps[0], y + k * steps[1], sums + k * steps[2]);
  } else {
    for (Index k = 0; k < side; ++k) sums[k * steps[2]] += x[k * steps[0]] * y[k * steps[1]];
  }
}

template <tcu::Word T>
[[noreturn]] void refuse_overflow() {
  refuse("a product or a sum of the contraction could overflow {} words; scale the input{}",
         word_name(tcu::word_type_of<T>),
         Rounding<T>::largest < 1e300 ? ", or use --word double" : "");
}

}  // namespace

double bytes_to_check(const Contraction& whole, tcu::WordType word) {
  long double words = whole.real_size_of(whole.output);
  for (const std::string& input : whole.inputs) words += whole.real_size_of(input);
  for (const Stage& stage : stages_of(whole)) words += whole.real_size_of(stage.contraction.output);
  return static_cast<double>(words * (std::max<std::size_t>(word_bytes(word), 8) + 8));
}

template <tcu::Word T>
ContractionCheck<T>::ContractionCheck(const Contraction& whole,
                                      const std::vector<HostMatrix<T>>& inputs, double most_terms)
    : whole_(whole) {
  std::vector<Tensor> tensors;
  for (const HostMatrix<T>& input : inputs) {
    std::vector<T> words;
    words.reserve(static_cast<std::size_t>(input.shape.rows * input.shape.cols));
    for (Index i = 0; i < input.shape.rows; ++i) {
      for (Index j = 0; j < input.shape.cols; ++j) words.push_back(input.entry(i, j));
    }
    tensors.push_back(tensor_of(whole.inputs[tensors.size()], words));
    const double largest = std::ranges::max(tensors.back().magnitudes);
    largest_ *= largest;
    largest_on_the_way_ *= std::max(largest, 1.0);
  }

  // A float's allowance for a weighted sum would be as large as a wrong entry.
  const std::string index = std::same_as<T, float> ? "" : index_to_weight(whole, most_terms);
  const auto slices =
      index.empty() ? std::nullopt : evaluate({whole.inputs, index, whole.sides}, tensors);
  std::optional<Tensor> expected;
  if (slices && !underflows_) {
    tensors.push_back(weights_for(*slices));
    expected = evaluate(weighted(whole, index), tensors);
    if (expected) weights_ = tensors.back();
  }
  if (!expected) {
    std::feclearexcept(FE_INEXACT);
    expected = evaluate(whole, tensors);
    is_exact_ = std::fetestexcept(FE_INEXACT) == 0;
  }
  if (!expected) refuse_overflow<T>();
  expected_ = std::move(*expected);
}

template <tcu::Word T>
auto ContractionCheck<T>::evaluate(const Contraction& whole, const std::vector<Tensor>& inputs)
    -> std::optional<Tensor> {
  const std::vector<Stage> stages = stages_of(whole);
  std::vector<Tensor> results;
  const auto tensor = [&](std::size_t k) -> const Tensor& {
    return k < whole.inputs.size() ? inputs[k] : results[k - whole.inputs.size()];
  };
  const Tensor one{"", {1}, {1}};
  std::feclearexcept(FE_UNDERFLOW);
  for (const Stage& stage : stages) {
    underflows_ = std::fetestexcept(FE_UNDERFLOW) != 0;
    results.push_back(contract(tensor(stage.tensors[0]),
                               stage.tensors.size() > 1 ? tensor(stage.tensors[1]) : one,
                               stage.contraction.output));
    if (!(std::ranges::max(results.back().magnitudes) <= Rounding<T>::largest)) return std::nullopt;
  }
  return std::move(results.back());
}

template <tcu::Word T>
auto ContractionCheck<T>::weights_for(const Tensor& slices) -> Tensor {
  Tensor weights{slices.indices};
  const RandomEntries random(0, 0);
  for (Index k = 0; const double size : slices.magnitudes) {
    const double scale = size > 0 ? std::clamp(size, 0x1p-900, 0x1p900) : 1;
    // An odd weight turns no error into 0 modulo 2^64. Its size is no part of any answer.
    if constexpr (std::integral<T>) {
      weights.values.push_back(random.bits(0, k++) | 1);
    } else {
      weights.values.push_back((1 + random.fraction(0, k++)) / scale);
    }
    weights.magnitudes.push_back(std::integral<T> ? 1 : magnitude(weights.values.back()));
  }
  return weights;
}

template <tcu::Word T>
auto ContractionCheck<T>::tensor_of(const std::string& indices, const std::vector<T>& words) const
    -> Tensor {
  Tensor made{indices, {words.begin(), words.end()}, std::vector<double>(words.size())};
  std::ranges::transform(words, made.magnitudes.begin(), magnitude<T>);
  return made;
}

template <tcu::Word T>
auto ContractionCheck<T>::contract(const Tensor& x, const Tensor& y,
                                   const std::string& result) const -> Tensor {
  std::map<char, IndexLoop> by_index;
  for (std::size_t k = 0; const std::string* indices : {&x.indices, &y.indices, &result}) {
    Index step = whole_.size_of(*indices);
    for (const char index : *indices) {
      IndexLoop& loop = by_index[index];
      loop.side = whole_.sides.at(index);
      step /= loop.side;
      loop.steps.at(k) += step;
    }
    ++k;
  }
  std::vector<IndexLoop> loops(1);
  for (const auto& loop : by_index) loops.push_back(loop.second);
  // Short steps go innermost, for the caches.
  std::ranges::sort(loops, std::greater<>(), [](const IndexLoop& loop) {
    return std::pair(loop.side == 1, std::ranges::max(loop.steps));
  });

  const auto size = static_cast<std::size_t>(whole_.size_of(result));
  Tensor sums{result, std::vector<Sum>(size), std::vector<double>(size)};
  add_all_terms(loops, x.values.data(), y.values.data(), sums.values.data());
  add_all_terms(loops, x.magnitudes.data(), y.magnitudes.data(), sums.magnitudes.data());
  return sums;
}

template <tcu::Word T>
std::string ContractionCheck<T>::place_of(std::size_t entry) const {
  if (whole_.output.empty()) return "the sum";
  std::vector<std::string> at;
  Index step = whole_.size_of(expected_.indices);
  for (const char index : whole_.output) {
    const bool is_summed = algorithms::has_index(weights_.indices, index);
    const Index side = whole_.sides.at(index);
    if (!is_summed) step /= side;
    at.push_back(is_summed ? ":" : std::to_string(static_cast<Index>(entry) / step % side));
  }
  return fmt::format("{} [{}]", weights_.indices.empty() ? "entry" : "an entry of",
                     joined(at, ", "));
}

template <tcu::Word T>
Assessment ContractionCheck<T>::assess(const std::vector<T>& answer, double error_growth) const {
  const bool fast = error_growth > 0;
  const auto terms = static_cast<double>(whole_.terms() / whole_.real_size_of(whole_.output));
  const double weights =
      std::accumulate(weights_.magnitudes.begin(), weights_.magnitudes.end(), 0.0);
  const double roundings =
      2 * (terms + static_cast<double>(weights_.values.size() + 2 * whole_.inputs.size()));
  const double normwise = fast ? Rounding<T>::normwise(error_growth) * largest_ * weights : 0;
  // A solver may multiply in another order, in which the factors or a scheme's sums do not fit.
  if (std::max(error_growth, terms) * largest_on_the_way_ > Rounding<T>::largest &&
      !std::ranges::all_of(answer, [](T word) { return std::isfinite(magnitude(word)); }))
    refuse_overflow<T>();

  const Tensor found = contract(tensor_of(whole_.output, answer), weights_, expected_.indices);
  const auto& [indices, values, magnitudes] = expected_;
  // A fast scheme leaves noise where no term goes. That is held to the scale of the others.
  const double largest_sum = std::ranges::max(magnitudes);
  const double beside = !fast ? 0 : largest_sum > 0 ? largest_sum : largest_;
  SumCheck<T> check(fast, is_exact_);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const double worst = normwise + roundings * (Rounding<T>::epsilon * magnitudes[k] +
                                                 2 * Rounding<T>::underflow * weights);
    if (underflows_ && Rounding<Wide<T>>::underflow * terms * largest_on_the_way_ > 2 * worst)
      return {.doubt = "a product of some inputs underflows, and the others may magnify that loss"};
    const bool has_terms = magnitudes[k] > 0;
    const char* const fault = check.add(
        magnitude(found.values[k] - values[k]),
        {magnitude(values[k]), has_terms ? magnitudes[k] : beside, terms, worst, has_terms});
    if (fault != nullptr) return {fmt::format("{} {}", place_of(k), fault)};
  }
  return largest_sum > 0 ? check.overall() : Assessment{};
}

template class ContractionCheck<float>;
template class ContractionCheck<double>;
template class ContractionCheck<tcu::Complex>;
template class ContractionCheck<tcu::Integer>;

}  // namespace tandem::experiments
