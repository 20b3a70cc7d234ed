#pragma once

#include <tandem/algorithms/tensors/contraction.hpp>
#include <tandem/experiments/problems/host_matrix.hpp>
#include <tandem/experiments/problems/sum_check.hpp>

#include <cstdint>
#include <optional>
#include <vector>

namespace tandem::experiments {

/// Checks a contraction with plain loops on the host, two tensors at a time. Of the solvers' code
/// it shares only the choice of those pairs, which spares it time.
///
/// If that takes more than `most_terms`, it is Freivalds' test: one index of the output is summed
/// under random weights, in the answer and in the reference alike. The weights also bring the
/// slices along that index to one scale.
template <tcu::Word T>
class ContractionCheck {
 public:
  /// Throws InputError if a sum could overflow a word.
  ContractionCheck(const algorithms::Contraction& whole, const std::vector<HostMatrix<T>>& inputs,
                   double most_terms = 0x1p28);

  /// `answer` is row by row, and `error_growth` is that of the solver.
  [[nodiscard]] Assessment assess(const std::vector<T>& answer, double error_growth) const;

 private:
  using Sum = std::conditional_t<std::same_as<T, tcu::Integer>, std::uint64_t, Wide<T>>;

  /// Each entry has its value, and the sum of the magnitudes of its terms.
  struct Tensor {
    std::string indices;
    std::vector<Sum> values{};
    std::vector<double> magnitudes{};
  };

  [[nodiscard]] Tensor tensor_of(const std::string& indices, const std::vector<T>& words) const;
  /// Nothing if a sum could overflow a word. It sets `underflows_`.
  [[nodiscard]] std::optional<Tensor> evaluate(const algorithms::Contraction& whole,
                                               const std::vector<Tensor>& inputs);
  /// `slices` has the magnitudes for each value of the index that is to be summed.
  [[nodiscard]] static Tensor weights_for(const Tensor& slices);
  /// The sums of x·y over the indices that `result` lacks.
  [[nodiscard]] Tensor contract(const Tensor& x, const Tensor& y, const std::string& result) const;
  [[nodiscard]] std::string place_of(std::size_t entry) const;

  algorithms::Contraction whole_;
  /// A scalar 1, or a weight for each value of one index of the output.
  Tensor weights_{"", {1}, {1}};
  Tensor expected_;
  /// The product of the inputs' largest entries; and the same with each at least 1.
  double largest_ = 1;
  double largest_on_the_way_ = 1;
  /// No operation on the way to `expected_` was rounded.
  bool is_exact_ = false;
  /// A tensor on that way has lost digits to underflow, which a later factor may magnify.
  bool underflows_ = false;
};

/// About how much of the host's memory a check takes.
[[nodiscard]] double bytes_to_check(const algorithms::Contraction& whole, tcu::WordType word);

}  // namespace tandem::experiments
