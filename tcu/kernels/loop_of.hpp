// A lambda's Loop. It gives what the plain loop gives, and takes whole vectors where it can.
#pragma once

#include <tandem/tcu/instructions/loop.hpp>
#include <tandem/tcu/kernels/vectors.hpp>

#include <atomic>
#include <bit>
#include <cstdint>
#include <functional>
#include <tuple>
#include <utility>

namespace tandem::tcu::detail {

/// A row with fewer entries is not worth a vector loop.
inline constexpr Index lanes = 16;

template <class Function>
inline constexpr bool is_pure = false;
template <class Function>
inline constexpr bool is_pure<Pure<Function>> = true;

/// For words that may be of different arrays.
inline bool before(const void* x, const void* y) { return std::less<>()(x, y); }

template <Word T, Index width = lanes>
struct alignas(64) Spare {
  Spare() {}  // NOLINT(modernize-use-equals-default): a tuple would then clear the words.
  std::array<T, width> words;
};

/// Whether `word` is one of the `cols` words at `row`.
template <Word T, Word U>
bool is_in_row(const T* word, const U* row, Index cols) {
  // As numbers, since they may be of different arrays. A difference below 0 wraps round.
  return std::same_as<T, U> &&
         reinterpret_cast<std::uintptr_t>(word) - reinterpret_cast<std::uintptr_t>(row) <
             static_cast<std::size_t>(cols) * sizeof(T);
}

/// Whether steps that read the row at `input` would read what earlier ones wrote at `output`.
template <Word T, Word Output>
bool trails(const T* input, const Output* output, Index cols) {
  return is_in_row(output, input + 1, cols - 1);
}

/// One input along a row: consecutive words, or one word again and again.
template <Word T, Index width = lanes>
class Stream {
 public:
  /// A repeated word is spread over `spare`, which is apart so that the rest can stay in registers.
  Stream(const Held& held, Index row, std::array<T, width>& spare)
      : next_(&held.at<T>(row, 0)), step_(held.strides.col * width) {
    if (step_ != 0) return;
    const T word = *next_;
#pragma GCC unroll 1
    for (T& lane : spare) lane = word;
    next_ = spare.data();
  }

  T operator[](Index lane) const { return next_[lane]; }
  void advance() { next_ += step_; }

 private:
  const T* next_;
  Index step_;
};

/// Hidden, so that a shared library keeps its own loops where a program has less optimised copies.
template <class Function, Word Output, Word... Inputs>
class [[gnu::visibility("hidden")]] LoopOf final : public Loop {
 public:
  explicit LoopOf(Function function) : function_(function) {}

  void run(const Chunk& chunk) const override { run(chunk, std::index_sequence_for<Inputs...>{}); }

  [[nodiscard]] bool copies() const override {
    return std::same_as<Function, std::identity> && (std::same_as<Inputs, Output> && ...);
  }

  [[nodiscard]] std::shared_ptr<const Loop> kept() const override {
    if constexpr (!is_pure<Function>) {
      return nullptr;
    } else if constexpr (std::is_empty_v<Function>) {
      static const LoopOf only(function_);
      return {std::shared_ptr<void>(), &only};
    } else {
      return std::make_shared<LoopOf>(function_);
    }
  }

 private:
  using Last = std::tuple_element_t<sizeof...(Inputs), std::tuple<Output, Inputs...>>;
  using Bits = std::conditional_t<sizeof(Output) == 4, std::uint32_t, std::uint64_t>;

  template <std::size_t... k>
  void run(const Chunk& chunk, std::index_sequence<k...> inputs) const {
    if constexpr (std::is_arithmetic_v<Output> && (std::is_arithmetic_v<Inputs> && ...)) {
      const bool regular =
          chunk.shape.cols >= lanes && chunk.output.strides.col == 1 &&
          ((chunk.inputs[k].strides.col == 0 || chunk.inputs[k].strides.col == 1) && ...);
      if constexpr (std::same_as<std::tuple<Inputs...>, std::tuple<Output, Output, Output>>) {
        const auto update = [&](auto bytes) { run_update<bytes / sizeof(Output)>(chunk); };
        if (regular && is_update(chunk) && with_wide_vectors(update)) return;
      }
      const auto by_vectors = [&](auto bytes) {
        run_by_vectors<bytes / std::min({sizeof(Output), sizeof(Inputs)...})>(chunk, inputs);
      };
      // These wait for memory, so wider vectors would only be more to compile.
      if (regular && with_wide_vectors<32>(by_vectors)) return;
    }
    if constexpr (std::is_same_v<std::tuple<Inputs...>, std::tuple<Output, Last>>) {
      if (is_fold(chunk)) return run_fold(chunk);
    }
    if constexpr (std::same_as<Output, Complex>) {
      if (chunk.shape.cols >= lanes && ((chunk.inputs[k].strides.col >= 8) || ...))
        return run_fetching(chunk, inputs);
    }
    run_plainly(chunk, {0, chunk.shape.rows}, inputs);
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

  /// The chunk is copied so that the compiler knows that no store can change it. Not inlined, this
  /// is compiled once and not for each width of vector.
  template <std::size_t... k>
  [[gnu::noinline]] void run_plainly(const Chunk& given, Range rows,
                                     std::index_sequence<k...> inputs) const {
    const Chunk chunk = given;
    for (Index i = rows.begin; i < rows.end; ++i) {
      for (Index j = 0; j < chunk.shape.cols; ++j)
        chunk.output.at<Output>(i, j) = step(chunk, i, j, inputs);
      // At -O3, GCC 12 would interleave two rows of complex words even where one reads the other.
      std::atomic_signal_fence(std::memory_order_seq_cst);
    }
  }

  [[nodiscard]] static bool is_same_word(Output x, Output y) {
    return std::bit_cast<Bits>(x) == std::bit_cast<Bits>(y);
  }

  /// Whether each step of a row reads the same if all of them read before any writes. A repeated
  /// input may be a word of that row, if its own step leaves it as it is. That step is tried last,
  /// when it is certain to get the words that the plain loop gives it.
  template <std::size_t... k>
  [[nodiscard]] bool is_independent(const Chunk& chunk, Index i, std::index_sequence<k...> inputs)
      const {
    const Output* const output = &chunk.output.at<Output>(i, 0);
    const Output* own = nullptr;
    [[maybe_unused]] const auto is_harmless = [&]<Word T>(const T& first, Index stride) {
      if constexpr (std::same_as<T, Output>) {
        if (stride != 0) return !trails(&first, output, chunk.shape.cols);
        if (is_in_row(&first, output, chunk.shape.cols))
          return std::exchange(own, &first) == nullptr;
      }
      return true;
    };
    return (is_harmless(chunk.inputs[k].template at<Inputs>(i, 0), chunk.inputs[k].strides.col) &&
            ...) &&
           (own == nullptr || is_same_word(step(chunk, i, own - output, inputs), *own));
  }

  /// `width` entries are read, and then written, together.
  template <Index width, std::size_t... k>
  void run_by_vectors(const Chunk& given, std::index_sequence<k...> inputs) const {
    const Chunk chunk = given;
    const Function function = function_;
    const Index cols = chunk.shape.cols;
    const auto rest = static_cast<Index>(static_cast<std::size_t>(cols) % width);
    [[maybe_unused]] std::tuple<Spare<Inputs, width>...> spares;
    for (Index i = 0; i < chunk.shape.rows; ++i) {
      Output* output = &chunk.output.at<Output>(i, 0);
      if (!is_independent(chunk, i, inputs)) {
        run_plainly(given, {i, i + 1}, inputs);
        continue;
      }
      [[maybe_unused]] std::tuple<Stream<Inputs, width>...> streams{
          Stream<Inputs, width>(chunk.inputs[k], i, std::get<k>(spares).words)...};
      for (Output* const end = output + cols - rest; output != end; output += width) {
#if !defined(__clang__)
#pragma GCC ivdep
#endif
#pragma GCC unroll 1
        for (Index lane = 0; lane < width; ++lane)
          output[lane] = function(std::get<k>(streams)[lane]...);
        (std::get<k>(streams).advance(), ...);
      }
#pragma GCC unroll 1
      for (Index lane = 0; lane < rest; ++lane)
        output[lane] = function(std::get<k>(streams)[lane]...);
    }
  }

  /// x(i, j) = f(x(i, j), y(i), z(j)), as in elimination. Its rows are short, so each must start
  /// quickly.
  static bool is_update(const Chunk& chunk) {
    const auto& [x, y, z] = chunk.inputs;
    return x.first == chunk.output.first && x.strides == chunk.output.strides &&
           y.strides.col == 0 && z.strides == Strides{0, 1};
  }

  template <Index width>
  void run_update(const Chunk& given) const {
    const Function function = function_;
    const auto [rows, cols] = given.shape;
    const Held xs = given.output;
    const Held ys = given.inputs[1];
    const Output* const z = &given.inputs[2].at<Output>(0, 0);
    const auto rest = static_cast<Index>(static_cast<std::size_t>(cols) % width);
    const Index whole = cols & -width;
    for (Index i = 0; i < rows; ++i) {
      Output* const x = &xs.at<Output>(i, 0);
      const Output y = ys.at<Output>(i, 0);
      const auto next = [&](Index j) -> Output {
        return function(Output{x[j]}, Output{y}, Output{z[j]});
      };
      const Output* const own = &ys.at<Output>(i, 0);
      if (trails(z, x, cols) || (is_in_row(own, x, cols) && !is_same_word(next(own - x), y))) {
        run_plainly(given, {i, i + 1}, std::index_sequence_for<Inputs...>{});
        continue;
      }
#if !defined(__clang__)
#pragma GCC ivdep
#endif
      for (Index j = 0; j < whole; ++j) x[j] = next(j);
#pragma GCC unroll 1
      for (Index j = 0; j < rest; ++j) x[whole + j] = next(whole + j);
    }
  }

  Function function_;
};

}  // namespace tandem::tcu::detail
