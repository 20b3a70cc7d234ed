// The instruction set that algorithms are written against.
//
// An algorithm holds views, never pointers, and reaches data only through these functions. It
// cannot tell which machine runs it, and has no way to state a cost. The result is always the last
// argument. Whatever the model does not allow throws IllegalInstruction.
#pragma once

#include <tandem/tcu/alike.hpp>
#include <tandem/tcu/array.hpp>
#include <tandem/tcu/backend.hpp>
#include <tandem/tcu/holding.hpp>
#include <tandem/tcu/kernels/expression.hpp>
#include <tandem/tcu/kernels/loop_of.hpp>
#include <tandem/tcu/phase.hpp>

#include <array>
#include <concepts>
#include <span>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace tandem::tcu {

class Machine : public Backend {
 public:
  // ---- Free ---------------------------------------------------------------------------------

  /// A new array, freed when it goes out of scope. Its words are not zero: write before reading.
  template <Word T>
  [[nodiscard]] Array<T> allocate(Shape shape) {
    return {*this, shape};
  }

  /// The same in the internal memory of the I/O machine, where using it costs no I/Os. It counts
  /// against M, together with one word for each operand that an instruction streams from or to
  /// another array. Nothing can be placed in it or inspected. On other machines, and under a paging
  /// policy, it costs what any array does.
  template <Word T>
  [[nodiscard]] Array<T> reserve(Shape shape) {
    return {*this, shape, true};
  }

  /// Keeps the words of a view in internal memory for as long as the result lives. They count
  /// against M, and an operand that lies among them costs no I/Os. On the TCUs, and under a paging
  /// policy, it does nothing and costs nothing. The result is the same view; use it in place of the
  /// original, since counting without data can then skip passes of marked loops.
  template <Word T>
  [[nodiscard]] Holding<T> hold(const View<T>& words, HeldFor use) {
    return {*this, words, use};
  }

  /// Cuts 0..length into ranges of √m, the last one possibly shorter.
  [[nodiscard]] Tiles tiles(Index length) const { return {length, side()}; }
  /// The same for a loop that is quick to count, as passes.hpp explains.
  Passes<Range> tiles(Index length, const Trend& trend) { return tiles({0, length}, trend); }
  Passes<Range> tiles(Range range, const Trend& trend) { return tiles(range, side(), trend); }
  /// With tiles of any width, and with single indices.
  Passes<Range> tiles(Range range, Index width, const Trend& trend) {
    return {*this, range, width, trend};
  }
  Passes<Index> indices(Range range, const Trend& trend) { return {*this, range, 1, trend}; }

  /// Books the work under `name` for as long as the result lives.
  Phase phase(std::string_view name) { return {*this, name}; }

  // ---- On the unit --------------------------------------------------------------------------

  /// C = A·B in one call. B is at most √m×√m, A has any number of rows, and C overlaps neither.
  template <Word T>
  void multiply(const View<T>& a, const View<T>& b, const View<T>& c) {
    issue(Multiply{a.operand(), b.operand(), c.operand(), false});
  }

  /// C += A·B: the same call, then one CPU step per entry of C.
  template <Word T>
  void multiply_add(const View<T>& a, const View<T>& b, const View<T>& c) {
    issue(Multiply{a.operand(), b.operand(), c.operand(), true});
  }

  // ---- On the CPU: one step per entry -------------------------------------------------------
  // Each acts as the plain loop over the entries, row by row. Operands may therefore overlap the
  // result, and an entry sees what earlier entries wrote.

  /// `map(f, x, y, out)` sets out(i, j) = f(x(i, j), y(i, j)), for zero to three inputs of the
  /// output's shape and of any word types.
  template <class Function, Word... Ts>
  void map(Function function, const View<Ts>&... inputs_then_output) {
    static_assert(sizeof...(Ts) > 0, "map needs an output");
    map_first<Ts...>(function, {inputs_then_output.operand()...},
                     std::make_index_sequence<sizeof...(Ts) - 1>{});
  }

  /// The same with a function that is built at run time, on views or on operands of any words.
  template <Word... Ts>
  void map(const Expression& function, const View<Ts>&... inputs_then_output) {
    map(function, std::vector<Operand>{inputs_then_output.operand()...});
  }
  void map(const Expression& function, const std::vector<Operand>& inputs_then_output);

  template <Word T>
  void copy(const View<T>& source, const View<T>& output);

  template <Word T>
  void fill(std::type_identity_t<T> word, const View<T>& output);

  /// Reduces row i of `input` from the left to output(i, 0), as f(f(initial, first), second)...
  template <Word T, Word Result, Step<Result, T> Function>
  void fold(Function function, std::type_identity_t<Result> initial, const View<T>& input,
            const View<Result>& output) {
    const detail::LoopOf<Function, Result, Result, T> step(function);
    issue(Fold{input.operand(), output.operand(), std::as_bytes(std::span(&initial, 1)), &step});
  }

  /// output(i, j) = source[indices(i, j)], where the entries of `source` are numbered row by row.
  template <Word T>
  void gather(const View<T>& source, const View<Integer>& indices, const View<T>& output) {
    issue(Gather{source.operand(), indices.operand(), output.operand()});
  }

  /// target[indices(i, j)] = values(i, j). Where an index repeats, the last value stays.
  template <Word T>
  void scatter(const View<T>& values, const View<Integer>& indices, const View<T>& target) {
    issue(Scatter{values.operand(), indices.operand(), target.operand()});
  }

  /// target[k] = combine(target[k], values(i, j)) with k = indices(i, j); `std::plus<>{}` adds.
  template <Word T, Step<T, T> Function>
  void scatter(Function combine, const View<T>& values, const View<Integer>& indices,
               const View<T>& target) {
    const detail::LoopOf<Function, T, T, T> step(combine);
    issue(Scatter{values.operand(), indices.operand(), target.operand(), &step});
  }

  /// The word of a 1×1 view, as in `load(a.at(i, j))`. An algorithm may keep O(1) of them.
  template <Word T>
  [[nodiscard]] T load(const View<T>& source) {
    T word{};
    issue(Load{source.operand(), std::as_writable_bytes(std::span(&word, 1))});
    return word;
  }

  template <Word T>
  void store(std::type_identity_t<T> word, const View<T>& target) {
    issue(Store{std::as_bytes(std::span(&word, 1)), target.operand()});
  }

  // ---- Outside the model, and so free -------------------------------------------------------
  // For the input, the output, and constant tables: roots of unity and 0/1 patterns. An algorithm
  // that passes anything else through here is computing round the machine.

  /// Sets `target` to `words`, row by row.
  template <Word T>
  void place(std::type_identity_t<std::span<const T>> words, const View<T>& target) {
    issue(Place{std::as_bytes(words), target.operand()});
  }

  /// Sets target(i, j) = entry(i, j), row by row and a piece at a time, so that the host needs no
  /// whole copy.
  template <Word T, std::invocable<Index, Index> Entry>
  void place(const Entry& entry, const View<T>& target) {
    if (!holds_data()) return detail::check(Place{{}, target.operand().slice({}, {})});
    constexpr Index piece = Index{1} << 13;
    std::vector<T> words(static_cast<std::size_t>(std::min(piece, target.size())));
    for (const Range rows :
         Tiles(target.rows(), std::max<Index>(1, piece / std::max<Index>(1, target.cols())))) {
      for (const Range cols : Tiles(target.cols(), piece)) {
        auto word = words.begin();
        for (Index i = rows.begin; i < rows.end; ++i) {
          for (Index j = cols.begin; j < cols.end; ++j) *word++ = entry(i, j);
        }
        place(std::span<const T>(words.begin(), word), target(rows, cols));
      }
    }
  }

  /// The entries of `source`, row by row. Take a large matrix by rows or by `panels`.
  template <Word T>
  [[nodiscard]] std::vector<T> inspect(const View<T>& source) {
    std::vector<T> words(static_cast<std::size_t>(source.size()));
    issue(Inspect{source.operand(), std::as_writable_bytes(std::span(words))});
    return words;
  }

 protected:
  using Backend::Backend;

 private:
  template <Word... Ts, class Function, std::size_t... k>
  void map_first(Function function, const std::array<Operand, sizeof...(Ts)>& operands,
                 std::index_sequence<k...> /*inputs*/) {
    using Types = std::tuple<Ts...>;
    static_assert(Step<Function, std::tuple_element_t<k, Types>...>,
                  "a map's function takes one word per input, three at most, captures only a few "
                  "scalars, and is not mutable");
    const detail::LoopOf<Function, std::tuple_element_t<sizeof...(k), Types>,
                         std::tuple_element_t<k, Types>...>
        step(function);
    issue(Map{std::span(operands).first(sizeof...(k)), operands.back(), &step});
  }
};

}  // namespace tandem::tcu
