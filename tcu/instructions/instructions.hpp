// The instruction set as plain values, which machines execute and adapters rewrite. Algorithms
// use the typed functions of Machine, where each instruction's meaning is documented.
#pragma once

#include <tandem/tcu/instructions/loop.hpp>
#include <tandem/tcu/instructions/view.hpp>

#include <cstddef>
#include <span>

namespace tandem::tcu {

class Arithmetic;

struct Allocate {
  WordType type;
  Shape shape;
  /// The array is to live in internal memory, on a machine that has one.
  bool reserved = false;
};

/// What becomes of held words. They are read when the hold begins, unless all will be overwritten,
/// and written when it ends, unless they were only read.
enum class HeldFor { reading, overwriting, updating };

/// Keeps words in internal memory, on a machine that has one.
struct Hold {
  Operand words;
  HeldFor use = HeldFor::reading;
};

/// C = A·B, or C += A·B.
struct Multiply {
  Operand a;
  Operand b;
  Operand c;
  bool accumulate = false;
  /// The instruction is a batch: one unit call for every so many rows of A and C, all with the
  /// same B. By default it is a single call.
  Index rows_per_call = all.end;
  /// How the unit computes, if not in full words. No cost depends on it.
  const Arithmetic* arithmetic = nullptr;
};

struct Map {
  std::span<const Operand> inputs;
  Operand output;
  const Loop* step;
};

/// `step` takes the accumulator and an entry of `input`, and gives the accumulator.
struct Fold {
  Operand input;
  Operand output;
  std::span<const std::byte> initial;
  const Loop* step;
};

struct Gather {
  Operand source;
  Operand indices;
  Operand output;
};

/// `combine` takes the target's word and the new value. Without it the target is overwritten.
struct Scatter {
  Operand values;
  Operand indices;
  Operand target;
  const Loop* combine = nullptr;
};

/// One word from memory to a local variable.
struct Load {
  Operand source;
  std::span<std::byte> word;
};

/// One word from a local variable to memory.
struct Store {
  std::span<const std::byte> word;
  Operand target;
};

/// Input or a constant table, row by row. Free.
struct Place {
  std::span<const std::byte> words;
  Operand target;
};

/// Output, row by row. Free.
struct Inspect {
  Operand source;
  std::span<std::byte> words;
};

namespace detail {

/// Each throws IllegalInstruction, with the cause, unless the model allows the instruction.
void check(const Allocate& allocate);
void check(const Hold& hold);
void check(const Multiply& multiply, Index side);
void check(const Map& map);
void check(const Fold& fold);
void check(const Gather& gather);
void check(const Scatter& scatter);
void check(const Load& load);
void check(const Store& store);
void check(const Place& place);
void check(const Inspect& inspect);

}  // namespace detail
}  // namespace tandem::tcu
