// How an algorithm's lambda reaches a machine: compiled into a loop, which the machine calls on
// whatever chunks of the operands it holds.
#pragma once

#include <tandem/tcu/shape.hpp>
#include <tandem/tcu/word.hpp>

#include <array>
#include <atomic>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace tandem::tcu {

/// A CPU step reads at most this many words.
inline constexpr std::size_t max_inputs = 3;

/// Words that a machine holds in host memory. Only machines and their kernels see these.
struct Held {
  void* first = nullptr;
  Strides strides;

  template <class T>
  [[nodiscard]] T& at(Index row, Index col) const {
    return static_cast<T*>(first)[row * strides.row + col * strides.col];
  }
};

struct Chunk {
  Shape shape;
  std::array<Held, max_inputs> inputs;
  Held output;
};

/// Applies one CPU step to each entry of a chunk, row by row.
class Loop {
 public:
  virtual void run(const Chunk& chunk) const = 0;

 protected:
  ~Loop() = default;
};

/// The function of a CPU step. It may capture a few scalars, which stand for registers, and
/// changes none of them; a `mutable` lambda or one that holds a container does not qualify.
template <class Function, class... Inputs>
concept Step =
    (sizeof...(Inputs) <= max_inputs) && std::is_trivially_copyable_v<Function> &&
    (sizeof(Function) <= 8 * sizeof(Complex)) && std::is_invocable_v<const Function&, Inputs...>;

template <class Function, Word Output, Word... Inputs>
class LoopOf final : public Loop {
 public:
  explicit LoopOf(Function function) : function_(function) {}

  void run(const Chunk& chunk) const override { run(chunk, std::index_sequence_for<Inputs...>{}); }

 private:
  // The chunk is taken by value so that the compiler knows no store can change it.
  template <std::size_t... k>
  void run(const Chunk chunk, std::index_sequence<k...> /*inputs*/) const {
    for (Index i = 0; i < chunk.shape.rows; ++i) {
      for (Index j = 0; j < chunk.shape.cols; ++j) {
        chunk.output.at<Output>(i, j) =
            function_(Inputs{chunk.inputs[k].template at<Inputs>(i, j)}...);
      }
      // At -O3, GCC 12 would interleave two rows of complex words even where one reads the other.
      std::atomic_signal_fence(std::memory_order_seq_cst);
    }
  }

  Function function_;
};

}  // namespace tandem::tcu
