#include <tandem/reductions/models/block_price.hpp>
#include <tandem/reductions/models/simulation_price.hpp>
#include <tandem/reductions/models/streamed_words.hpp>
#include <tandem/tcu/instructions/interruption.hpp>

#include <algorithm>
#include <stdexcept>

namespace tandem::reductions {

namespace {

using detail::outside;

/// The I/O machine, as an instruction finds it.
struct Setting {
  /// The words that are free, and all but the spare block.
  em::Index room;
  em::Index memory;
  em::Index block;
};

// The words that each instruction holds at once.

tcu::Count held_by(const tcu::Multiply& x, const Setting& /*any*/) {
  return tcu::exact_sum(tcu::exact_product(std::min(x.rows_per_call, x.a.rows()),
                                           outside(x.a) * x.a.cols() + outside(x.c) * x.c.cols()),
                        outside(x.b) * x.b.size());
}
tcu::Count held_by(const tcu::Map& x, const Setting& io) {
  if (io.block > 1 && detail::is_moved_whole(x, io.block)) return 0;
  const tcu::Shape piece = detail::Pieces(x, io.room, io.block).most();
  return (detail::streams_of(x) - (detail::result_replaces_an_input(x, io.memory) ? 1 : 0)) *
         piece.rows * piece.cols;
}
tcu::Count held_by(const tcu::Fold& x, const Setting& io) {
  return 1 + outside(x.input) * detail::chunk_width(x, io.room, io.block);
}
tcu::Count held_by(const tcu::Gather& x, const Setting& /*any*/) {
  return outside(x.indices) + detail::words_between(x.source, x.output);
}
tcu::Count held_by(const tcu::Scatter& x, const Setting& /*any*/) {
  return outside(x.indices) + (x.combine != nullptr ? outside(x.values) + outside(x.target)
                                                    : detail::words_between(x.values, x.target));
}
tcu::Count held_by(const tcu::Load& x, const Setting& /*any*/) { return outside(x.source); }
tcu::Count held_by(const tcu::Store& x, const Setting& /*any*/) { return outside(x.target); }

/// With each word in a transfer of its own. Writing one reads its block first.
em::Cost word_by_word(const tcu::detail::Accesses& accesses, em::Index block) {
  em::Cost cost;
  for (const auto& access : accesses.list()) {
    const tcu::WideCount wide = outside(*access.operand) * accesses.words(access);
    if (wide > std::numeric_limits<tcu::Count>::max()) throw tcu::Overflow();
    const auto words = static_cast<tcu::Count>(wide);
    if (access.writes) cost.writes = tcu::exact_sum(cost.writes, words);
    if (!access.writes || block > 1) cost.reads = tcu::exact_sum(cost.reads, words);
  }
  return cost;
}

// The transfers of each instruction when B > 1.

em::Cost in_blocks(const auto& x, const Setting& io) {
  return word_by_word(tcu::detail::Accesses(x), io.block);
}
em::Cost in_blocks(const tcu::Multiply& x, const Setting& io) {
  const tcu::detail::Accesses accesses(x);
  em::Cost cost;
  for (const auto& [words, part, writes] : accesses.list()) {
    const bool each_time = part == accesses.whole;
    const em::Cost once = detail::price_in_blocks(
        *words, {each_time ? words->rows() : accesses.call_rows, words->cols()}, writes, io.block);
    cost =
        cost + (each_time ? em::Cost{tcu::exact_product(once.reads, accesses.rounds.rows)} : once);
  }
  return cost;
}
em::Cost in_blocks(const tcu::Map& x, const Setting& io) {
  const tcu::detail::Accesses accesses(x);
  em::Cost cost;
  const auto add = [&](tcu::Range rows, tcu::Range cols, tcu::Shape piece) {
    tcu::detail::checkpoint();
    for (const auto& [words, part, writes] : accesses.list())
      cost = cost + detail::price_in_blocks(words->slice(rows, cols), piece, writes, io.block);
  };
  const detail::Pieces pieces(x, io.room, io.block);
  if (detail::is_moved_whole(x, io.block)) {
    add(tcu::all, tcu::all, x.output.shape());
  } else if (pieces.are_regular()) {
    add(tcu::all, tcu::all, pieces.most());
  } else {
    pieces.for_each([&](tcu::Range rows, tcu::Range cols) { add(rows, cols, pieces.most()); });
  }
  return cost;
}
em::Cost in_blocks(const tcu::Fold& x, const Setting& io) {
  const tcu::Shape piece{1, detail::chunk_width(x, io.room, io.block)};
  return detail::price_in_blocks(x.input, piece, false, io.block) +
         detail::price_in_blocks(x.output, {1, 1}, true, io.block);
}

}  // namespace

SimulationPrice::SimulationPrice(const em::Parameters& parameters, tcu::Index m)
    : FollowsAccesses(m), memory_(parameters.memory), block_(parameters.block) {
  if (block_ < 1) throw std::invalid_argument("a block has at least one word");
  if (block_ == 1) return;
  book({}, block_);
  reserved_ = block_;
}

em::Cost SimulationPrice::price(const tcu::Operand& words, bool writes) const {
  if (block_ > 1) return detail::price_in_blocks(words, words.shape(), writes, block_);
  return writes ? em::Cost{.writes = words.size()} : em::Cost{.reads = words.size()};
}

void SimulationPrice::book(const em::Cost& cost, em::Index words) {
  if (words > memory_ - reserved_) throw em::MemoryExceeded(words, reserved_, memory_);
  peak_words_ = std::max(peak_words_, reserved_ + words);
  cost_ = cost_ + cost;
}

tcu::ArrayId SimulationPrice::on_allocate(const tcu::Allocate& allocate) {
  const em::Index words = allocate.reserved ? allocate.shape.rows * allocate.shape.cols : 0;
  book({}, words);
  reserved_ += words;
  return arrays_.add(allocate, {});
}

std::uint64_t SimulationPrice::on_hold(const tcu::Hold& hold) {
  const std::optional<tcu::Operand> words = held_.words_for(hold);
  if (!words) return 0;
  const tcu::ArrayId copy = on_allocate({words->type(), words->shape(), true});
  if (hold.use != tcu::HeldFor::overwriting) book(price(*words, false), 0);
  return held_.add(*words, hold.use, copy);
}

void SimulationPrice::let_go(std::uint64_t hold, bool write_back) {
  const auto [words, use, copy] = held_.remove(hold);
  release(copy.array());
  if (write_back && use != tcu::HeldFor::reading) book(price(words, true), 0);
}

template <class Instruction>
void SimulationPrice::follow(const Instruction& given) {
  Instruction instruction = given;
  held_.redirect(instruction);
  const Setting io{memory_ - reserved_, memory_ - (block_ > 1 ? block_ : 0), block_};
  book(
      block_ > 1 ? in_blocks(instruction, io) : word_by_word(tcu::detail::Accesses(instruction), 1),
      held_by(instruction, io));
}

template void SimulationPrice::follow(const tcu::Multiply&);
template void SimulationPrice::follow(const tcu::Map&);
template void SimulationPrice::follow(const tcu::Fold&);
template void SimulationPrice::follow(const tcu::Gather&);
template void SimulationPrice::follow(const tcu::Scatter&);
template void SimulationPrice::follow(const tcu::Load&);
template void SimulationPrice::follow(const tcu::Store&);

}  // namespace tandem::reductions
