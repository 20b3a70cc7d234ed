// The products of a computation, with the operands that they take and the sums that they go into.
#pragma once

#include <tandem/tcu/instructions/count.hpp>

#include <cstdint>
#include <span>
#include <vector>

namespace tandem::reductions {

/// The sizes that the segment argument needs. docs/theory/lower-bounds.md has it.
struct ProductCounts {
  /// W, P and C.
  tcu::Count products = 0;
  tcu::Count operands = 0;
  tcu::Count sums = 0;
  /// Some operand is both a left and a right factor.
  bool shared = false;

  friend bool operator==(const ProductCounts&, const ProductCounts&) = default;
};

namespace detail {

class ProductGraph {
 public:
  /// The number of a value. A copy has that of its original.
  using Value = std::uint32_t;

  /// A value that no product has gone into. It is made from the array `origin` alone.
  [[nodiscard]] Value add_input(std::size_t origin);
  /// A value that is made from these. Each passes its sum on, unless it has done so before.
  [[nodiscard]] Value add_sum(std::span<const Value> terms);
  /// `sum` with one more term, in its place. It keeps its number unless that is known elsewhere.
  [[nodiscard]] Value continued(Value sum);
  void note_copy(Value value) { nodes_[value].known_elsewhere = true; }
  /// Whether both are free of products, and come from different arrays.
  [[nodiscard]] bool are_of_two_inputs(Value x, Value y) const;

  /// Adds the products left(i, k)·right(k, j), where both are matrices row by row. The next call of
  /// `add_results` gives the values (i, j) that they go into.
  void add_factors(std::span<const Value> left, std::span<const Value> right, std::size_t inner);
  void add_results(std::span<const Value> results);

  /// About the most of the host's memory that it takes, `count` included.
  [[nodiscard]] double bytes() const {
    return static_cast<double>(144 * nodes_.size() + 64 * blocks_.size() + 12 * values_.size());
  }

  struct Counts {
    ProductCounts all;
    /// V: if operands are shared, how many of the products are those of A·Aᵀ below its diagonal.
    tcu::Count in_triangle = 0;
  };

  /// `answers` are the values that are left when the run ends.
  [[nodiscard]] Counts count(std::span<const Value> answers) const;

 private:
  static constexpr Value none = UINT32_MAX;

  struct Node {
    /// The first value that was made from it.
    Value into = none;
    /// An input's array, and none for a value that a product has gone into.
    Value origin = none;
    bool left = false;
    bool right = false;
    bool known_elsewhere = false;
  };
  /// Its left factors, right factors and results follow each other in `values_`.
  struct Block {
    Value start = 0;
    Value rows = 0;
    Value inner = 0;
    Value cols = 0;
  };
  class Count;

  std::vector<Node> nodes_;
  std::vector<Block> blocks_;
  std::vector<Value> values_;
};

}  // namespace detail
}  // namespace tandem::reductions
