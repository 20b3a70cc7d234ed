#include <tandem/experiments/problems/networks/attention.hpp>
#include <tandem/experiments/problems/sum_check.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/tcu/instructions/interruption.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

template <class T>
using RowsOf = std::vector<std::vector<T>>;

/// A row's weights, which add up to 1, and the share by which the rounding of its score can move
/// each.
struct SoftmaxRow {
  template <class T>
  SoftmaxRow(const std::vector<T>& query, const RowsOf<T>& keys) {
    const double scale = 1 / std::sqrt(query.size());
    for (const std::vector<T>& key : keys) {
      double score = 0;
      double magnitudes = 0;
      for (std::size_t d = 0; d < key.size(); ++d) {
        score += static_cast<double>(query[d]) * key[d];
        magnitudes += std::abs(static_cast<double>(query[d]) * key[d]);
      }
      if (!(magnitudes <= Rounding<T>::largest / 2))
        refuse("a score could overflow {} words; scale Q or K", word_name(tcu::word_type_of<T>));
      weights.push_back(score * scale);
      slack.push_back(4 * static_cast<double>(key.size() + 4) * Rounding<T>::epsilon * magnitudes *
                      scale);
    }
    const auto top = static_cast<std::size_t>(std::ranges::max_element(weights) - weights.begin());
    const double largest = weights[top];
    const double top_slack = std::exchange(slack[top], 0);
    double total = 0;
    for (std::size_t j = 0; j < weights.size(); ++j) {
      const double below = weights[j] - largest;
      total += weights[j] = std::exp(below);
      if (j != top) slack[j] = std::exp(std::min(below + slack[j] + top_slack, 50.0)) - weights[j];
    }
    for (double& weight : weights) weight /= total;
    for (double& share : slack) share /= total;
  }

  std::vector<double> weights;
  std::vector<double> slack;
};

}  // namespace

MatrixSpec Attention::spec() {
  return {"attention-head",
          "softmax(Q·Kᵀ/√D)·V",
          {{"Q", "N", "D"}, {"K", "L", "D"}, {"V", "L", "E"}},
          {"O", "N", "E"},
          "attention by plain loops",
          {{"D", "head-size"}, {"E", "head-size"}}};
}

template <std::floating_point T>
Assessment Attention::check(const std::vector<HostMatrix<T>>& inputs, const HostMatrix<T>& answer) {
  RowsOf<T> keys;
  RowsOf<T> values;
  double largest = 0;
  for (tcu::Index j = 0; j < inputs[1].shape.rows; ++j) {
    keys.push_back(inputs[1].row(j));
    for (const T word : values.emplace_back(inputs[2].row(j)))
      largest = std::max(largest, magnitude(word));
  }
  const auto terms = static_cast<double>(keys.size());
  if (terms * largest > Rounding<T>::largest)
    refuse("a sum of values could overflow {} words; scale V", word_name(tcu::word_type_of<T>));

  SumCheck<T> sums(false, false);
  bool is_unsettled = false;
  for (tcu::Index i = 0; i < answer.shape.rows; ++i) {
    tcu::detail::checkpoint();
    const SoftmaxRow row(inputs[0].row(i), keys);
    const std::vector<T> found = answer.row(i);
    std::vector<double> means(found.size());
    std::vector<double> magnitudes(found.size());
    std::vector<double> moves(found.size());
    double slack = 0;
    for (std::size_t j = 0; j < values.size(); ++j) {
      slack += row.slack[j];
      for (std::size_t e = 0; e < found.size(); ++e) {
        means[e] += row.weights[j] * values[j][e];
        magnitudes[e] += row.weights[j] * magnitude(values[j][e]);
        moves[e] += (row.slack[j] + 4 * Rounding<T>::underflow) * magnitude(values[j][e]);
      }
    }
    for (std::size_t e = 0; e < found.size(); ++e) {
      const double error = std::abs(found[e] - means[e]);
      const double by_scores = moves[e] + slack * magnitudes[e];
      const double worst =
          8 * (terms + 4) * (Rounding<T>::epsilon * magnitudes[e] + Rounding<T>::underflow) +
          by_scores;
      if (sums.add(error, {std::abs(means[e]), magnitudes[e], terms, worst}) == nullptr) continue;
      if (!(error <= by_scores))
        return {fmt::format("entry ({}, {}) is {}, and should be {}", i + 1, e + 1, found[e],
                            means[e])};
      is_unsettled = true;
    }
  }
  if (!is_unsettled) return sums.overall();
  return {.doubt =
              "the input is ill conditioned: the scores are so large that their rounding decides "
              "the weights"};
}

template Assessment Attention::check(const std::vector<HostMatrix<float>>&,
                                     const HostMatrix<float>&);
template Assessment Attention::check(const std::vector<HostMatrix<double>>&,
                                     const HostMatrix<double>&);

}  // namespace tandem::experiments
