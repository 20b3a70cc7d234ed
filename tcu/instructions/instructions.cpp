#include <tandem/tcu/instructions/instructions.hpp>
#include <tandem/tcu/instructions/overlap.hpp>

#include <cstdlib>
#include <string>

namespace tandem::tcu::detail {
namespace {

[[noreturn]] void refuse(const char* instruction, const std::string& cause) {
  throw IllegalInstruction(instruction + (": " + cause));
}

[[noreturn, gnu::cold, gnu::noinline]] void refuse_shape(const char* instruction, const char* role,
                                                         const Operand& operand, Shape shape) {
  refuse(instruction, std::string(role) + " must be " + to_string(shape) + ", not " +
                          to_string(operand.shape()));
}

void require_shape(const char* instruction, const char* role, const Operand& operand, Shape shape) {
  if (operand.shape() != shape) refuse_shape(instruction, role, operand, shape);
}

void require_type(const char* instruction, const char* role, const Operand& operand,
                  WordType type) {
  if (operand.type() == type) return;
  refuse(instruction, std::string(role) + " must hold " + std::string(word_name(type)) + ", not " +
                          std::string(word_name(operand.type())));
}

void require_words(const char* instruction, std::size_t bytes, WordType type, Index words) {
  const std::size_t size = word_bytes(type);
  if (bytes % size == 0 && static_cast<Index>(bytes / size) == words) return;
  refuse(instruction, "the host's side must have " + std::to_string(words) + " words, not " +
                          std::to_string(bytes / size));
}

void require_step(const char* instruction, const Loop* step) {
  if (step == nullptr) refuse(instruction, "it has no function to apply");
}

}  // namespace

void check(const Allocate& allocate) {
  const Shape shape = allocate.shape;
  if (shape.rows < 0 || shape.cols < 0) refuse("allocate", "no array is " + to_string(shape));
  // Throws Overflow. Once the size in bytes fits, no address in the array can overflow.
  exact_product(exact_product(shape.rows, shape.cols),
                static_cast<Count>(word_bytes(allocate.type)));
}

void check(const Hold& hold) {
  const auto [down, across] = hold.words.strides();
  if (std::abs(down) == 1 || std::abs(across) == 1 || distinct_words(hold.words)) return;
  refuse("hold", "the view's rows and columns interleave; hold a row at a time");
}

void check(const Multiply& multiply, Index side) {
  const char* name = multiply.accumulate ? "multiply_add" : "multiply";
  const Operand& a = multiply.a;
  const Operand& b = multiply.b;
  const Operand& c = multiply.c;
  require_type(name, "B", b, a.type());
  require_type(name, "C", c, a.type());
  if (a.cols() != b.rows()) {
    refuse(name, "A is " + to_string(a.shape()) + " but B is " + to_string(b.shape()));
  }
  if (b.rows() > side || b.cols() > side) {
    refuse(name, "B is " + to_string(b.shape()) + " but the unit holds at most " +
                     to_string({side, side}) + "; cut it with tiles()");
  }
  require_shape(name, "C", c, {a.rows(), b.cols()});
  if (multiply.rows_per_call < 1) refuse(name, "a call takes at least one row");
  if (overlap(a, c)) refuse(name, "A overlaps the output C");
  if (overlap(b, c)) refuse(name, "B overlaps the output C");
  if (repeats_a_word(c)) refuse(name, "the output C overlaps itself");
}

void check(const Map& map) {
  require_step("map", map.step);
  if (map.inputs.size() > max_inputs) refuse("map", "a CPU step reads at most three words");
  for (const Operand& input : map.inputs) {
    require_shape("map", "every input", input, map.output.shape());
  }
}

void check(const Fold& fold) {
  require_step("fold", fold.step);
  require_shape("fold", "the output", fold.output, {fold.input.rows(), 1});
  require_words("fold", fold.initial.size(), fold.output.type(), 1);
  // It would write its results in no steps at all.
  if (fold.input.empty() && !fold.output.empty()) refuse("fold", "the rows are empty; use fill");
}

void check(const Gather& gather) {
  require_type("gather", "the indices", gather.indices, WordType::int64);
  require_type("gather", "the output", gather.output, gather.source.type());
  require_shape("gather", "the indices", gather.indices, gather.output.shape());
}

void check(const Scatter& scatter) {
  require_type("scatter", "the indices", scatter.indices, WordType::int64);
  require_type("scatter", "the target", scatter.target, scatter.values.type());
  require_shape("scatter", "the indices", scatter.indices, scatter.values.shape());
}

void check(const Load& load) {
  require_shape("load", "the source", load.source, {1, 1});
  require_words("load", load.word.size(), load.source.type(), 1);
}

void check(const Store& store) {
  require_shape("store", "the target", store.target, {1, 1});
  require_words("store", store.word.size(), store.target.type(), 1);
}

void check(const Place& place) {
  require_words("place", place.words.size(), place.target.type(), place.target.size());
  if (place.target.array().reserved)
    refuse("place", "internal memory starts empty; place into an allocated array, and copy");
}

void check(const Inspect& inspect) {
  require_words("inspect", inspect.words.size(), inspect.source.type(), inspect.source.size());
  if (inspect.source.array().reserved)
    refuse("inspect", "the answer is left in internal memory; copy it to an allocated array");
}

}  // namespace tandem::tcu::detail
