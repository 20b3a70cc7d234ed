#include <tandem/reductions/models/simulation_price.hpp>
#include <tandem/reductions/models/streamed_words.hpp>

#include <algorithm>

namespace tandem::reductions {

namespace {

using detail::outside;

// The words that each instruction holds at once, when `room` of the `memory` are free.

tcu::Count held_by(const tcu::Multiply& x, em::Index /*room*/, em::Index /*memory*/) {
  return tcu::exact_sum(tcu::exact_product(std::min(x.rows_per_call, x.a.rows()),
                                           outside(x.a) * x.a.cols() + outside(x.c) * x.c.cols()),
                        outside(x.b) * x.b.size());
}
tcu::Count held_by(const tcu::Map& x, em::Index room, em::Index memory) {
  return (detail::streams_of(x) - (detail::result_replaces_an_input(x, memory) ? 1 : 0)) *
         detail::chunk_width(x, room);
}
tcu::Count held_by(const tcu::Fold& x, em::Index room, em::Index /*memory*/) {
  return 1 + outside(x.input) * detail::chunk_width(x, room);
}
tcu::Count held_by(const tcu::Gather& x, auto... /*any memory*/) {
  return outside(x.indices) + detail::words_between(x.source, x.output);
}
tcu::Count held_by(const tcu::Scatter& x, auto... /*any memory*/) {
  return outside(x.indices) + (x.combine != nullptr ? outside(x.values) + outside(x.target)
                                                    : detail::words_between(x.values, x.target));
}
tcu::Count held_by(const tcu::Load& x, auto... /*any memory*/) { return outside(x.source); }
tcu::Count held_by(const tcu::Store& x, auto... /*any memory*/) { return outside(x.target); }

}  // namespace

SimulationPrice::SimulationPrice(em::Index memory, tcu::Index m)
    : FollowsAccesses(m), memory_(memory) {}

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
  if (hold.use != tcu::HeldFor::overwriting) book({.reads = copy.words}, 0);
  return held_.add(*words, hold.use, copy);
}

void SimulationPrice::let_go(std::uint64_t hold, bool write_back) {
  const auto [words, use, copy] = held_.remove(hold);
  release(copy.array());
  if (write_back && use != tcu::HeldFor::reading) book({.writes = copy.size()}, 0);
}

template <class Instruction>
void SimulationPrice::follow(const Instruction& given) {
  Instruction instruction = given;
  held_.redirect(instruction);
  const tcu::detail::Accesses accesses(instruction);
  em::Cost cost;
  for (const auto& access : accesses.list()) {
    tcu::Count& total = access.writes ? cost.writes : cost.reads;
    const tcu::WideCount sum = total + outside(*access.operand) * accesses.words(access);
    if (sum > std::numeric_limits<tcu::Count>::max()) throw tcu::Overflow();
    total = static_cast<tcu::Count>(sum);
  }
  book(cost, held_by(instruction, memory_ - reserved_, memory_));
}

template void SimulationPrice::follow(const tcu::Multiply&);
template void SimulationPrice::follow(const tcu::Map&);
template void SimulationPrice::follow(const tcu::Fold&);
template void SimulationPrice::follow(const tcu::Gather&);
template void SimulationPrice::follow(const tcu::Scatter&);
template void SimulationPrice::follow(const tcu::Load&);
template void SimulationPrice::follow(const tcu::Store&);

}  // namespace tandem::reductions
