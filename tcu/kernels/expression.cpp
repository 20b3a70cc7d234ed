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
    Value* const result = value_of(*expression.node_);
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
        const Index width = independent_steps(chunk, i, {j, cols});
        // Where one step reads the one before, the next are likely to do so too.
        const Index end = width == 1 ? std::min(j + block, cols) : j + width;
        if (width == 1) step_by_step(chunk, i, {j, end});
        for (; width > 1 && j < end; j += block)
          evaluate(chunk, {i, i + 1}, {j, std::min(j + block, end)});
        j = end;
      }
    }
  }

 private:
  /// A dozen values of this length fit the processor's first cache.
  static constexpr Index block = 256;

  /// Of an input, a constant or an operation, for the entries of one block.
  struct Value {
    explicit Value(WordType type) : word(type) {}

    alignas(64) std::array<std::byte, block * sizeof(Complex)> buffer;
    WordType word;
    bool is_constant = false;
    /// The buffer, or an operand's own words if they are packed.
    void* words = buffer.data();
  };
  struct Step {
    detail::Kernel::Function run;
    detail::Kernel::Function run_one;
    std::array<const Value*, max_inputs> from;
    Value* to;
  };

  Value* add_value(WordType word) {
    return values_.emplace_back(std::make_unique<Value>(word)).get();
  }

  Value* add_step(const detail::Kernel& kernel, const std::vector<Value*>& from) {
    Value* const to = add_value(kernel.gives);
    Step step{kernel.run, kernel.run_one, {to, to, to}, to};
    for (std::size_t k = 0; k < from.size(); ++k)
      step.from[k] = converted(from[k], kernel.takes[k]);
    return steps_.emplace_back(step).to;
  }

  Value* converted(Value* value, WordType word, bool copies = false) {
    if (value->word == word && !copies) return value;
    const detail::Kernel kernel = detail::conversion(value->word, word);
    if (kernel.run == nullptr)
      throw IllegalInstruction("a complex expression cannot give a real word; apply real or abs");
    if (!value->is_constant || copies) return add_step(kernel, {value});
    Value* const result = add_value(word);
    kernel.run(value->words, nullptr, nullptr, result->words, block);
    return result;
  }

  Value* value_of(const Node& node) {
    if (node.input && *node.input >= inputs_) {
      throw IllegalInstruction("the expression reads input " + std::to_string(*node.input) +
                               ", counting from 0, and there are " + std::to_string(inputs_));
    }
    if (node.input) return values_[*node.input].get();
    if (known_.contains(&node)) return known_.at(&node);
    if (node.operation == nullptr) {
      Value* const value = known_[&node] = add_value(node.word);
      auto word = node.constant;
      copy_held(node.word, {1, block}, {word.data(), {}}, {value->words, {0, 1}});
      value->is_constant = true;
      return value;
    }
    std::vector<Value*> from;
    std::vector<WordType> words;
    std::string names;
    for (const Expression& argument : node.arguments) {
      from.push_back(value_of(*argument.node_));
      names.append(names.empty() ? "" : " and ")
          .append(word_name(words.emplace_back(from.back()->word)));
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
      if (values_[k]->word != output_) continue;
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

  void run_steps(detail::Kernel::Function Step::*function, Index n) const {
    for (const Step& x : steps_)
      (x.*function)(x.from[0]->words, x.from[1]->words, x.from[2]->words, x.to->words, n);
  }

  void step_by_step(const Chunk& chunk, Index i, Range cols) const {
    std::array<std::pair<Value*, Index>, max_inputs + 1> walks;
    for (std::size_t k = 0; k <= inputs_; ++k) {
      Value& value = k < inputs_ ? *values_[k] : *steps_.back().to;
      const Held& x = k < inputs_ ? chunk.inputs[k] : chunk.output;
      value.words = word_at(x, value.word, i, cols.begin);
      walks[k] = {&value, x.strides.col * static_cast<Index>(word_bytes(value.word))};
    }
    for (Index j = cols.begin; run_steps(&Step::run_one, 0), ++j < cols.end;) {
      for (const auto& [value, bytes] : std::span(walks).first(inputs_ + 1))
        value->words = static_cast<std::byte*>(value->words) + bytes;
    }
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
      if (const auto source = bind(*values_[k], chunk.inputs[k]))
        copy_held(values_[k]->word, shape, *source, {values_[k]->words, {shape.cols, 1}});
    }
    Value& result = *steps_.back().to;
    const auto target = bind(result, chunk.output);
    run_steps(&Step::run, shape.rows * shape.cols);
    if (target) copy_held(output_, shape, {result.words, {shape.cols, 1}}, *target);
  }

  std::size_t inputs_;
  WordType output_;
  /// The inputs come first. The last step gives the result.
  std::vector<std::unique_ptr<Value>> values_;
  std::vector<Step> steps_;
  std::map<const Node*, Value*> known_;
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
