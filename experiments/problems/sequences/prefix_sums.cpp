#include <tandem/algorithms/blocks/rings.hpp>
#include <tandem/experiments/problems/matrices/matrix_input.hpp>
#include <tandem/experiments/problems/sequences/prefix_sums.hpp>
#include <tandem/experiments/problems/sum_check.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

/// For sum k, the worst case of any order of summation is 2(k + 1)·ε·Σ|x[j]|.
template <tcu::Word T>
Assessment assess_sums(const HostMatrix<T>& input, const Solved& solved) {
  const bool fast = solved.error_growth > 0;
  double largest = 0;
  for (const T word : input.row(0)) largest = std::max(largest, magnitude(word));
  const double normwise = fast ? Rounding<T>::normwise(solved.error_growth) * largest : 0;
  SumCheck<T> check(fast);
  const std::vector<T> found = solved.words<T>();
  T sum{};
  double magnitudes = 0;
  for (std::size_t k = 0; k < found.size(); ++k) {
    const T word = input.entry(0, static_cast<tcu::Index>(k));
    magnitudes += magnitude(word);
    if (!(magnitudes <= Rounding<T>::largest)) {
      refuse("sum {} could overflow {} words; scale the input", k + 1,
             word_name(tcu::word_type_of<T>));
    }
    sum += word;
    const auto terms = static_cast<double>(k + 1);
    if (const char* const fault =
            check.add(magnitude(algorithms::WordRing<T>().minus(found[k], sum)),
                      {magnitude(sum), magnitudes > 0 || !fast ? magnitudes : largest, terms,
                       normwise + 2 * terms * Rounding<T>::epsilon * magnitudes, magnitudes > 0}))
      return {fmt::format("sum {} {}", k + 1, fault)};
  }
  return check.overall();
}

}  // namespace

ProblemInfo PrefixSums::info() {
  return {.name = "prefix-sums",
          .summary = "the sum of each beginning of a vector",
          .files = "VECTOR",
          .generates = "a random vector of N entries",
          .verifier = "a running sum",
          .options = {word_option(words_of<double, tcu::Complex, tcu::Integer>())}};
}

PrefixSums::PrefixSums(const Request& request) {
  Inputs inputs(request, instance_.notes);
  sizes_ = {inputs.vector_length(0, "the input"),
            inputs.word(words_of<double, tcu::Complex, tcu::Integer>())};
  with_one_of<double, tcu::Complex, tcu::Integer>(sizes_.word, [&]<tcu::Word T>(T) {
    const auto x = inputs.matrix<T>(0, {1, sizes_.length});
    keep({.place = placing<T>({x}, x.shape),
          .check = [x](const Solved& solved) { return assess_sums(x, solved); },
          .write = write_transposed});
  });
  instance_.fields = {{"length", sizes_.length}, word_field(sizes_.word)};
  instance_.input_words = instance_.output_words = sizes_.length;
  instance_.result = {{"length", sizes_.length}};
}

}  // namespace tandem::experiments
