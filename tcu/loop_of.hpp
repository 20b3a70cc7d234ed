// A lambda's Loop. It gives what the plain loop gives, and takes whole vectors where it can.
#pragma once

#include <tandem/tcu/loop.hpp>
#include <tandem/tcu/vectors.hpp>

#include <atomic>
#include <bit>
#include <functional>
#include <tuple>
#include <utility>

namespace tandem::tcu::detail {

/// So many entries are read, and then written, together.
inline constexpr Index lanes = 16;

/// For words that may be of different arrays.
inline bool before(const void* x, const void* y) { return std::less<>()(x, y); }

template <Word T>
struct alignas(64) Spare {
  std::array<T, lanes> words;
};

/// One input along a row: consecutive words, or one word again and again.
template <Word T>
class Stream {
 public:
  /// A repeated word is spread over `spare`, which is apart so that the rest can stay in registers.
  Stream(const Held& held, Index row, std::array<T, lanes>& spare)
      : first_(&held.at<T>(row, 0)), next_(first_), step_(held.strides.col * lanes) {
    if (step_ != 0) return;
    const T word = *first_;
#pragma GCC unroll 1
    for (T& lane : spare) lane = word;
    next_ = spare.data();
  }

  T operator[](Index lane) const { return next_[lane]; }
  void advance() { next_ += step_; }

  /// Whether its steps would read what earlier ones wrote to the `cols` words at `output`.
  template <Word Output>
  bool trails(const Output* output, Index cols) const {
    return step_ != 0 && before(first_, output) && before(output, first_ + cols);
  }

  /// Whether a repeated word is the same for all of them. If it is one of those words, that takes
  /// `rewrites(its column)` to say that its step leaves it as it is.
  template <Word Output, class Rewrites>
  bool stays(const Output* output, Index cols, const Rewrites& rewrites) const {
    if constexpr (std::same_as<T, Output>) {
      if (step_ == 0 && !before(first_, output) && before(first_, output + cols))
        return rewrites(first_ - output);
    }
    return true;
  }

 private:
  const T* first_;
  const T* next_;
  Index step_;
};

template <class Function, Word Output, Word... Inputs>
class LoopOf final : public Loop {
 public:
  explicit LoopOf(Function function) : function_(function) {}

  void run(const Chunk& chunk) const override { run(chunk, std::index_sequence_for<Inputs...>{}); }

 private:
  using Last = std::tuple_element_t<sizeof...(Inputs), std::tuple<Output, Inputs...>>;
  using Bits = std::conditional_t<sizeof(Output) == 4, std::uint32_t, std::uint64_t>;

  // The chunk is taken by value so that the compiler knows no store can change it.
  template <std::size_t... k>
  void run(const Chunk chunk, std::index_sequence<k...> inputs) const {
    if constexpr (std::is_arithmetic_v<Output> && (std::is_arithmetic_v<Inputs> && ...)) {
      const bool regular =
          chunk.shape.cols >= lanes && chunk.output.strides.col == 1 &&
          ((chunk.inputs[k].strides.col == 0 || chunk.inputs[k].strides.col == 1) && ...);
      if (regular && with_wide_vectors([&](auto) { run_by_vectors(chunk, inputs); })) return;
    }
    if constexpr (std::is_same_v<std::tuple<Inputs...>, std::tuple<Output, Last>>) {
      if (is_fold(chunk)) return run_fold(chunk);
    }
    if constexpr (std::same_as<Output, Complex>) {
      if (chunk.shape.cols >= lanes && ((chunk.inputs[k].strides.col >= 8) || ...))
        return run_fetching(chunk, inputs);
    }
    for (Index i = 0; i < chunk.shape.rows; ++i) finish_row(chunk, i, 0, inputs);
  }

  /// The processor does not fetch ahead of words that lie far apart, as a transform's twiddles do.
  template <std::size_t... k>
  void run_fetching(const Chunk chunk, std::index_sequence<k...> inputs) const {
    const auto fetch = [](const auto& word, Index stride) {
      // As a number, since it may lie past the array.
      const auto ahead = reinterpret_cast<std::intptr_t>(&word) + 64 * stride * Index{sizeof(word)};
      // NOLINTNEXTLINE(performance-no-int-to-ptr)
      __builtin_prefetch(reinterpret_cast<const void*>(ahead), 0, 2);
    };
    for (Index i = 0; i < chunk.shape.rows; ++i) {
      for (Index j = 0; j < chunk.shape.cols; ++j) {
        (fetch(chunk.inputs[k].template at<Inputs>(i, j), chunk.inputs[k].strides.col), ...);
        fetch(chunk.output.at<Output>(i, j), chunk.output.strides.col);
        chunk.output.at<Output>(i, j) = step(chunk, i, j, inputs);
      }
      std::atomic_signal_fence(std::memory_order_seq_cst);
    }
  }

  /// One row into one word, which is not in that row.
  static bool is_fold(const Chunk& chunk) {
    const Held& row = chunk.inputs[1];
    return chunk.shape.rows == 1 && chunk.output.first == chunk.inputs[0].first &&
           chunk.output.strides.col == 0 && chunk.inputs[0].strides.col == 0 &&
           row.strides.col > 0 &&
           (before(chunk.output.first, row.first) ||
            before(&row.at<Last>(0, chunk.shape.cols - 1), chunk.output.first));
  }

  void run_fold(const Chunk chunk) const {
    Output word = chunk.output.at<Output>(0, 0);
    for (Index j = 0; j < chunk.shape.cols; ++j)
      word = function_(Output{word}, Last{chunk.inputs[1].at<Last>(0, j)});
    chunk.output.at<Output>(0, 0) = word;
  }

  template <std::size_t... k>
  [[nodiscard]] Output step(const Chunk& chunk, [[maybe_unused]] Index i, [[maybe_unused]] Index j,
                            std::index_sequence<k...> /*inputs*/) const {
    return function_(Inputs{chunk.inputs[k].template at<Inputs>(i, j)}...);
  }

  template <std::size_t... k>
  void finish_row(const Chunk& chunk, Index i, Index from, std::index_sequence<k...> inputs) const {
    for (Index j = from; j < chunk.shape.cols; ++j)
      chunk.output.at<Output>(i, j) = step(chunk, i, j, inputs);
    // At -O3, GCC 12 would interleave two rows of complex words even where one reads the other.
    std::atomic_signal_fence(std::memory_order_seq_cst);
  }

  template <std::size_t... k>
  void run_by_vectors(const Chunk chunk, std::index_sequence<k...> inputs) const {
    const Function function = function_;
    [[maybe_unused]] std::tuple<Spare<Inputs>...> spares;
    for (Index i = 0; i < chunk.shape.rows; ++i) {
      Output* const output = &chunk.output.at<Output>(i, 0);
      [[maybe_unused]] std::tuple<Stream<Inputs>...> streams{
          Stream<Inputs>(chunk.inputs[k], i, std::get<k>(spares).words)...};
      [[maybe_unused]] const auto rewrites = [&](Index j) {
        const Output word = step(chunk, i, j, inputs);
        return std::bit_cast<Bits>(word) == std::bit_cast<Bits>(output[j]);
      };
      const bool independent =
          !(std::get<k>(streams).trails(output, chunk.shape.cols) || ...) &&
          (std::get<k>(streams).stays(output, chunk.shape.cols, rewrites) && ...);
      Index j = 0;
      for (; independent && j + lanes <= chunk.shape.cols; j += lanes) {
#if !defined(__clang__)
#pragma GCC ivdep
#endif
#pragma GCC unroll 1
        for (Index lane = 0; lane < lanes; ++lane)
          output[j + lane] = function(std::get<k>(streams)[lane]...);
        (std::get<k>(streams).advance(), ...);
      }
      finish_row(chunk, i, j, inputs);
    }
  }

  Function function_;
};

}  // namespace tandem::tcu::detail
