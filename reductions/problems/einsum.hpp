// Any tensor contraction, through matrix products.
//
// Computes  Each entry of the output as the sum of its terms, for any number of inputs.
// Needs     Dense operands of one word, the inputs and then an output that overlaps none.
// Idea      Contract two tensors at a time. Their indices are then of four kinds: those of a
//           matrix product's rows, inner side and columns, and the batch. A kind whose indices have
//           one stride is a side of a view. Any other index is looped over, or else its tensor is
//           copied into a better order, whichever takes the TCU less time.
// Cost      The products, and a step for each word that is copied or summed. A pair with fewer than
//           two of the first three kinds is no matrix product, and takes a CPU step for each term.
// Source    The two ways are known as loops over GEMM, and as transpose-transpose-GEMM-transpose.
#pragma once

#include <tandem/algorithms/blocks/dense_product.hpp>
#include <tandem/algorithms/tensors/pair_order.hpp>

#include <span>

namespace tandem::reductions {
namespace detail {
enum class EinsumStep { copy, fold, multiply, multiply_add, product };
}  // namespace detail

class Einsum {
 public:
  /// So many products of rows×inner by inner×cols.
  struct Products {
    tcu::Index rows = 0;
    tcu::Index inner = 0;
    tcu::Index cols = 0;
    tcu::Count instances = 0;
  };

  /// `stages` are `stages_of(whole)`, and `side` is √m.
  Einsum(algorithms::Contraction whole, const std::vector<algorithms::Stage>& stages,
         tcu::Index side);

  [[nodiscard]] std::vector<Products> products() const;
  /// The words that it copies or sums, and the terms that it forms without a product.
  [[nodiscard]] double own_words() const;

  /// It books the work of `product` in the phase `solver`.
  void run(tcu::Machine& machine, std::span<const tcu::Operand> operands,
           const algorithms::DenseProduct& product, std::string_view solver) const;

 private:
  using Kind = detail::EinsumStep;

  struct Step {
    Kind kind = Kind::copy;
    /// What it reads, and then what it writes, as places in `tensors_`.
    std::vector<std::size_t> tensors;
    /// A run of indices for each loop. A fold sums over the last, and the last three of a product
    /// are its rows, its inner side and its columns.
    std::vector<std::string> runs;
  };

  std::size_t add_tensor(std::string indices);
  [[nodiscard]] std::vector<std::string> indices_of(const std::vector<std::size_t>& tensors) const;
  /// With a loop for each run of its indices, and then those of `last`.
  void add_step(Kind kind, const std::vector<std::size_t>& tensors,
                const std::vector<std::string>& last = {});
  void add_sums(std::size_t from, std::size_t to);
  void add_pair(std::size_t a, std::size_t b, std::size_t c, tcu::Index side);

  algorithms::Contraction whole_;
  /// The indices of the inputs, the output, and the tensors between. One step reads each of those.
  std::vector<std::string> tensors_;
  std::vector<Step> steps_;
};

}  // namespace tandem::reductions
