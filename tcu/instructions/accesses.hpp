// What each instruction reads and writes, and in what order. Pricing and paging all take it from
// here. Only reductions::Simulation does not, so that it can check them.
#pragma once

#include <tandem/tcu/instructions/instructions.hpp>

namespace tandem::tcu::detail {

struct Access {
  /// What it touches of its operand in one round.
  enum class Part {
    entry,
    /// The rows of one call, and all of it for each call.
    rows,
    whole,
    /// The entry of the round's row, once that row has ended.
    row_result,
    /// The entry whose number the first access has read.
    indexed,
  };

  const Operand* operand = nullptr;
  Part part = Part::entry;
  bool writes = false;
};

/// An instruction is a grid of rounds, taken row by row: its CPU steps, or its calls. Each round
/// makes these accesses in turn, and only the last may be a write. They point into the instruction.
class Accesses {
 public:
  using enum Access::Part;

  explicit Accesses(const Multiply& x)
      : rounds{ceil_div(x.a.rows(), x.rows_per_call), 1},
        call_rows(std::min(x.rows_per_call, x.a.rows())) {
    read(x.a, rows).read(x.b, whole);
    if (x.accumulate) read(x.c, rows);
    write(x.c, rows);
  }
  explicit Accesses(const Map& x) : rounds(x.output.shape()) {
    for (const Operand& input : x.inputs) read(input);
    write(x.output);
  }
  explicit Accesses(const Fold& x) : rounds(x.input.shape()) {
    read(x.input).write(x.output, row_result);
  }
  explicit Accesses(const Gather& x) : rounds(x.indices.shape()) {
    read(x.indices).read(x.source, indexed).write(x.output);
  }
  explicit Accesses(const Scatter& x) : rounds(x.indices.shape()) {
    read(x.indices).read(x.values);
    if (x.combine != nullptr) read(x.target, indexed);
    write(x.target, indexed);
  }
  explicit Accesses(const Load& x) { read(x.source); }
  explicit Accesses(const Store& x) { write(x.target); }

  [[nodiscard]] std::span<const Access> list() const { return {list_.data(), count_}; }

  /// How many words an access touches in all rounds together.
  [[nodiscard]] WideCount words(const Access& access) const {
    if (access.part == indexed) return WideCount{rounds.rows} * rounds.cols;
    return WideCount{access.operand->size()} * (access.part == whole ? rounds.rows : 1);
  }

  /// The address of the first word that it touches in round (i, j), and the shape of all of them.
  [[nodiscard]] std::pair<Index, Shape> touched(const Access& access, Index i, Index j,
                                                Index index) const {
    const Operand& x = *access.operand;
    if (access.part == entry) return {x.address(i, j), {1, 1}};
    if (access.part == whole) return {x.offset(), x.shape()};
    if (access.part == indexed) return {x.address_of_entry(index), {1, 1}};
    if (access.part == row_result) return {x.address(i, 0), {j + 1 == rounds.cols ? 1 : 0, 1}};
    return {x.address(i * call_rows, 0), {std::min(call_rows, x.rows() - i * call_rows), x.cols()}};
  }

  Shape rounds{1, 1};
  /// The rows of a full call, whose operands must be in memory together. 0 for CPU steps.
  Index call_rows = 0;

 private:
  Accesses& read(const Operand& operand, Access::Part part = entry) {
    list_[count_++] = {&operand, part, false};
    return *this;
  }
  void write(const Operand& operand, Access::Part part = entry) {
    list_[count_++] = {&operand, part, true};
  }

  std::array<Access, max_inputs + 1> list_;
  std::size_t count_ = 0;
};

template <class Instruction>
concept FollowsIndices = requires(const Instruction& instruction) {
  instruction.indices;
};

/// A machine, derived from `Base`, that hands each instruction with accesses to `Self::follow`.
template <class Self, class Base>
class FollowsAccesses : public Base {
 protected:
  using Base::Base;

 private:
  Self& self() { return static_cast<Self&>(*this); }

  void on_multiply(const Multiply& x) final { self().follow(x); }
  void on_map(const Map& x) final { self().follow(x); }
  void on_fold(const Fold& x) final { self().follow(x); }
  void on_gather(const Gather& x) final { self().follow(x); }
  void on_scatter(const Scatter& x) final { self().follow(x); }
  void on_load(const Load& x) final { self().follow(x); }
  void on_store(const Store& x) final { self().follow(x); }
};

}  // namespace tandem::tcu::detail
