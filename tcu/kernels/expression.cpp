#include <tandem/tcu/instructions/overlap.hpp>
#include <tandem/tcu/kernels/expression.hpp>
#include <tandem/tcu/kernels/kernels.hpp>
#include <tandem/tcu/kernels/operations.hpp>

#include <map>
#include <optional>

namespace tandem::tcu {

/// An operation on its arguments; or else an input; or else a constant.
struct Expression::Node {
  const detail::Operation* operation = nullptr;
  std::vector<Expression> arguments{};
  std::optional<std::size_t> input{};
  WordType word{};
  alignas(Complex) std::array<std::byte, sizeof(Complex)> constant{};
  int depth = 0;
};

/// Takes each operation over a block of words at a time, as far as the plain loop allows that.
class Expression::Program final : public Loop {
 public:
  Program(const Expression& expression, std::span<const WordType> inputs, WordType output)
      : inputs_(inputs.size()), output_(output) {
    for (const WordType word : inputs) add_value(word);
    const std::size_t result = value_of(*expression.node_);
    // The last step writes the output, so there must be one.
    converted(result, output, steps_.empty());
  }

  void run(const Chunk& chunk) const override {
    const auto [rows, cols] = chunk.shape;
    if (rows > 1 && 2 * cols <= block && rows_are_independent(chunk)) {
      for (const Range some : Tiles(rows, block / cols)) evaluate(chunk, some, {0, cols});
      return;
    }
    for (Index i = 0; i < rows; ++i) {
      for (Index j = 0; j < cols;) {
        const Index end = std::min(j + block, cols);
        const Index width = independent_steps(chunk, i, {j, end});
        // Where one step reads the one before, the next are likely to do so too.
        for (const Index stop = width == 1 ? end : j + width; j < stop; j += width)
          evaluate(chunk, {i, i + 1}, {j, j + width});
      }
    }
  }

 private:
  /// A few dozen values of this length fit the processor's first cache.
  static constexpr Index block = 128;

  /// Of an input, a constant or an operation, for the entries of one block.
  struct Value {
    WordType word;
    std::vector<std::byte> buffer;
    /// The buffer, or an operand's own words if they are packed.
    void* words = nullptr;
    bool is_constant = false;
  };
  struct Step {
    decltype(detail::Kernel::run) run;
    std::array<std::size_t, max_inputs> from;
    std::size_t to;
  };

  std::size_t add_value(WordType word) {
    Value& value =
        values_.emplace_back(Value{word, std::vector<std::byte>(block * word_bytes(word))});
    value.words = value.buffer.data();
    return values_.size() - 1;
  }

  std::size_t add_step(const detail::Kernel& kernel, const std::vector<std::size_t>& from) {
    Step step{kernel.run, {}, 0};
    for (std::size_t k = 0; k < from.size(); ++k)
      step.from[k] = converted(from[k], kernel.takes[k]);
    step.to = add_value(kernel.gives);
    return steps_.emplace_back(step).to;
  }

  std::size_t converted(std::size_t value, WordType word, bool copies = false) {
    if (values_[value].word == word && !copies) return value;
    const detail::Kernel kernel = detail::conversion(values_[value].word, word);
    if (kernel.run == nullptr)
      throw IllegalInstruction("a complex expression cannot give a real word; apply real or abs");
    if (!values_[value].is_constant || copies) return add_step(kernel, {value});
    const std::size_t result = add_value(word);
    kernel.run({values_[value].words}, values_[result].words, block);
    return result;
  }

  std::size_t value_of(const Node& node) {
    if (node.input && *node.input >= inputs_) {
      throw IllegalInstruction("the expression reads input " + std::to_string(*node.input) +
                               ", counting from 0, and there are " + std::to_string(inputs_));
    }
    if (node.input) return *node.input;
    if (known_.contains(&node)) return known_.at(&node);
    if (node.operation == nullptr) {
      const std::size_t value = known_[&node] = add_value(node.word);
      auto word = node.constant;
      copy_held(node.word, {1, block}, {word.data(), {}}, {values_[value].words, {0, 1}});
      values_[value].is_constant = true;
      return value;
    }
    std::vector<std::size_t> from;
    std::vector<WordType> words;
    std::string names;
    for (const Expression& argument : node.arguments) {
      from.push_back(value_of(*argument.node_));
      names.append(names.empty() ? "" : " and ")
          .append(word_name(words.emplace_back(values_[from.back()].word)));
    }
    const detail::Kernel kernel = node.operation->on(words);
    if (kernel.run == nullptr)
      throw IllegalInstruction("there is no " + std::string(node.operation->name) + " of " + names +
                               " words");
    return known_[&node] = add_step(kernel, from);
  }

  static void* word_at(const Held& held, WordType word, Index i, Index j) {
    return static_cast<std::byte*>(held.first) +
           (i * held.strides.row + j * held.strides.col) * static_cast<Index>(word_bytes(word));
  }

  /// In words of the output, from its entry (i, j) to that of an input. They may be of two arrays.
  [[nodiscard]] Index gap(const Chunk& chunk, const Held& input, Index i, Index j) const {
    return (reinterpret_cast<std::intptr_t>(word_at(input, output_, i, j)) -
            reinterpret_cast<std::intptr_t>(word_at(chunk.output, output_, i, j))) /
           static_cast<Index>(word_bytes(output_));
  }

  [[nodiscard]] Index independent_steps(const Chunk& chunk, Index i, Range cols) const {
    Index steps = cols.size();
    for (std::size_t k = 0; k < inputs_ && steps > 1; ++k) {
      if (values_[k].word != output_) continue;
      steps = detail::independent_steps(steps, gap(chunk, chunk.inputs[k], i, cols.begin),
                                        chunk.inputs[k].strides.col, chunk.output.strides.col);
    }
    return steps;
  }

  /// Whether no word is written twice, and each input is the output or lies far from it.
  [[nodiscard]] bool rows_are_independent(const Chunk& chunk) const {
    const auto reach = [&](const Held& x) {
      return chunk.shape.rows * std::abs(x.strides.row) +
             chunk.shape.cols * std::abs(x.strides.col);
    };
    const auto is_harmless = [&](const Held& x) {
      return (x.first == chunk.output.first && x.strides == chunk.output.strides) ||
             std::abs(gap(chunk, x, 0, 0)) > reach(x) + reach(chunk.output);
    };
    const Index down = std::abs(chunk.output.strides.row);
    const Index across = std::abs(chunk.output.strides.col);
    return down > 0 && across > 0 &&
           (down >= chunk.shape.cols * across || across >= chunk.shape.rows * down) &&
           std::ranges::all_of(std::span(chunk.inputs).first(inputs_), is_harmless);
  }

  void evaluate(const Chunk& chunk, Range rows, Range cols) const {
    const Shape shape{rows.size(), cols.size()};
    // Gives the operand's words if they are not packed, and so have to go through the buffer.
    const auto bind = [&](Value& value, const Held& x) -> std::optional<Held> {
      void* const first = word_at(x, value.word, rows.begin, cols.begin);
      const bool packed = (shape.cols == 1 || x.strides.col == 1) &&
                          (shape.rows == 1 || x.strides.row == shape.cols);
      value.words = packed ? first : value.buffer.data();
      return packed ? std::nullopt : std::optional(Held{first, x.strides});
    };
    for (std::size_t k = 0; k < inputs_; ++k) {
      if (const auto source = bind(values_[k], chunk.inputs[k]))
        copy_held(values_[k].word, shape, *source, {values_[k].words, {shape.cols, 1}});
    }
    Value& result = values_[steps_.back().to];
    const auto target = bind(result, chunk.output);
    for (const auto& [run, from, to] : steps_) {
      run({values_[from[0]].words, values_[from[1]].words, values_[from[2]].words},
          values_[to].words, shape.rows * shape.cols);
    }
    if (target) copy_held(output_, shape, {result.words, {shape.cols, 1}}, *target);
  }

  std::size_t inputs_;
  WordType output_;
  /// The inputs come first. The last step gives the result.
  mutable std::vector<Value> values_;
  std::vector<Step> steps_;
  std::map<const Node*, std::size_t> known_;
};

Expression::Expression(Node node) : node_(std::make_shared<const Node>(std::move(node))) {}

Expression Expression::input(std::size_t number) { return Expression(Node{.input = number}); }

template <Word T>
Expression::Expression(T word) {
  Node node{.word = word_type_of<T>};
  std::ranges::copy(std::as_bytes(std::span(&word, 1)), node.constant.begin());
  *this = Expression(std::move(node));
}
template Expression::Expression(float);
template Expression::Expression(double);
template Expression::Expression(Complex);
template Expression::Expression(Integer);

Expression Expression::apply(std::string_view function, const std::vector<Expression>& arguments) {
  Node node{&detail::operation_named(function, arguments.size()), arguments};
  for (const Expression& x : arguments) node.depth = std::max(node.depth, x.node_->depth + 1);
  if (node.depth > 1000)
    throw IllegalInstruction(
        "an expression is nested more than 1000 deep, which is no single step");
  return Expression(std::move(node));
}

std::shared_ptr<const Loop> Expression::compiled(std::span<const WordType> inputs,
                                                 WordType output) const {
  if (inputs.size() > max_inputs) throw IllegalInstruction("a CPU step reads at most three words");
  return std::make_shared<const Program>(*this, inputs, output);
}

}  // namespace tandem::tcu
