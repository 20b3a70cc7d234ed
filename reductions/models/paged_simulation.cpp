#include <tandem/reductions/models/operand_runs.hpp>
#include <tandem/reductions/models/paged_simulation.hpp>
#include <tandem/tcu/kernels/kernels.hpp>

#include <cstring>

namespace tandem::reductions {
namespace detail {

/// The packed words of one round: those that it has read, and those that it will write.
struct Round {
  std::array<tcu::Held, tcu::max_inputs + 1> read;
  tcu::Held written;
  tcu::Index written_rows = 0;
  bool starts_a_row = true;
};

}  // namespace detail

namespace {

using detail::Round;

void compute(const tcu::Multiply& x, const Round& round) {
  tcu::multiply_held({x.c.type(), round.written_rows, x.b.rows(), x.b.cols(), round.read[0],
                      round.read[1], round.written, x.accumulate, x.arithmetic});
}
void compute(const tcu::Map& x, const Round& round) {
  x.step->run({{1, 1}, {round.read[0], round.read[1], round.read[2]}, round.written});
}
void compute(const tcu::Fold& x, const Round& round) {
  if (round.starts_a_row) std::memcpy(round.written.first, x.initial.data(), x.initial.size());
  x.step->run({{1, 1}, {round.written, round.read[0]}, round.written});
}
void compute(const tcu::Gather& x, const Round& round) {
  std::memcpy(round.written.first, round.read[1].first, word_bytes(x.output.type()));
}
void compute(const tcu::Scatter& x, const Round& round) {
  if (x.combine != nullptr)
    return x.combine->run({{1, 1}, {round.read[2], round.read[1]}, round.written});
  std::memcpy(round.written.first, round.read[1].first, word_bytes(x.target.type()));
}
void compute(const tcu::Load& x, const Round& round) {
  std::memcpy(x.word.data(), round.read[0].first, x.word.size());
}
void compute(const tcu::Store& x, const Round& round) {
  std::memcpy(round.written.first, x.word.data(), x.word.size());
}

}  // namespace

tcu::ArrayId PagedSimulation::on_allocate(const tcu::Allocate& allocate) {
  const auto [rows, cols] = allocate.shape;
  return regions_.add(allocate, memory_.allocate(rows * cols, word_bytes(allocate.type)));
}

template <class Instruction>
void PagedSimulation::follow(const Instruction& instruction) {
  if (tcu::detail::FollowsIndices<Instruction> && !with_data_) throw NeedsIndices();
  const tcu::detail::Accesses accesses(instruction);
  const auto list = accesses.list();
  const std::size_t reads = list.size() - (list.back().writes ? 1 : 0);
  const bool is_call = accesses.call_rows > 0;
  Round round;
  std::array<em::Region*, tcu::max_inputs + 1> regions{};
  for (std::size_t k = 0; k < list.size(); ++k) {
    const tcu::Operand& x = *list[k].operand;
    const tcu::Shape most = is_call ? accesses.touched(list[k], 0, 0, 0).second : tcu::Shape{1, 1};
    copies_[k].resize(static_cast<std::size_t>(most.rows * most.cols) * word_bytes(x.type()));
    const bool updates = k > 0 && list[k - 1].operand == &x;
    round.read[k] = round.written =
        updates ? round.read[k - 1] : tcu::Held{copies_[k].data(), {most.cols, 1}};
    regions[k] = &region_of(x);
  }

  const auto transfer = [&](std::size_t k, tcu::Index i, tcu::Index j) {
    const tcu::Operand& x = *list[k].operand;
    const tcu::Index index =
        list[k].part == accesses.indexed ? round.read[0].at<tcu::Index>(0, 0) : 0;
    const auto [first, shape] = accesses.touched(list[k], i, j, index);
    const std::size_t bytes = static_cast<std::size_t>(shape.cols) * word_bytes(x.type());
    auto* words = static_cast<std::byte*>(round.read[k].first);
    for (tcu::Index row = 0; row < shape.rows; ++row, words += bytes) {
      const em::Run run{first + row * x.strides().row, shape.cols, is_call ? x.strides().col : 1};
      list[k].writes ? memory_.write(*regions[k], run, {words, bytes})
                     : memory_.read(*regions[k], run, {words, bytes});
    }
  };
  for (tcu::Index i = 0; i < accesses.rounds.rows; ++i) {
    if (is_call) memory_.pin();
    round.written_rows = is_call ? accesses.touched(list.back(), i, 0, 0).second.rows : 1;
    for (tcu::Index j = 0; j < accesses.rounds.cols; ++j) {
      round.starts_a_row = j == 0;
      for (std::size_t k = 0; k < reads; ++k) transfer(k, i, j);
      if (with_data_) compute(instruction, round);
      if (list.back().writes) transfer(reads, i, j);
    }
    if (is_call) memory_.unpin();
  }
}

template void PagedSimulation::follow(const tcu::Multiply&);
template void PagedSimulation::follow(const tcu::Map&);
template void PagedSimulation::follow(const tcu::Fold&);
template void PagedSimulation::follow(const tcu::Gather&);
template void PagedSimulation::follow(const tcu::Scatter&);
template void PagedSimulation::follow(const tcu::Load&);
template void PagedSimulation::follow(const tcu::Store&);

void PagedSimulation::on_place(const tcu::Place& place) {
  em::Region& region = region_of(place.target);
  detail::for_each_row(place.target, place.words,
                       [&](em::Run run, auto row) { memory_.place(region, run, row); });
}

void PagedSimulation::on_inspect(const tcu::Inspect& inspect) {
  em::Region& region = region_of(inspect.source);
  detail::for_each_row(inspect.source, inspect.words,
                       [&](em::Run run, auto row) { memory_.inspect(region, run, row); });
}

}  // namespace tandem::reductions
