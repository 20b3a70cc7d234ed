#include <tandem/reductions/models/operand_runs.hpp>
#include <tandem/reductions/models/paged_simulation.hpp>
#include <tandem/tcu/kernels/kernels.hpp>

#include <cstring>

namespace tandem::reductions {
namespace {

/// Round (i, j) of an instruction, with a packed copy of the words of each access.
struct Round {
  [[nodiscard]] std::pair<tcu::Index, tcu::Shape> touched(std::size_t k) const {
    const auto& access = accesses.list()[k];
    return accesses.touched(access, i, j,
                            access.part == accesses.indexed ? words[0].at<tcu::Index>(0, 0) : 0);
  }

  /// A write shares the copy of a read of the same operand just before it.
  void prepare(std::size_t k, em::Region& region, std::vector<std::byte>& copy) {
    const tcu::Operand* const x = accesses.list()[k].operand;
    const tcu::Shape most = accesses.call_rows > 0 ? touched(k).second : tcu::Shape{1, 1};
    copy.resize(static_cast<std::size_t>(most.rows * most.cols) * word_bytes(x->type()));
    const bool updates = k > 0 && accesses.list()[k - 1].operand == x;
    words[k] = result = updates ? words[k - 1] : tcu::Held{copy.data(), {most.cols, 1}};
    regions[k] = &region;
  }

  void transfer(std::size_t k) const {
    const auto& [x, part, writes] = accesses.list()[k];
    const auto [first, shape] = touched(k);
    const std::size_t bytes = static_cast<std::size_t>(shape.cols) * word_bytes(x->type());
    auto* copy = static_cast<std::byte*>(words[k].first);
    for (tcu::Index row = 0; row < shape.rows; ++row, copy += bytes) {
      const em::Run run{first + row * x->strides().row, shape.cols,
                        shape.cols > 1 ? x->strides().col : 1};
      writes ? memory.write(*regions[k], run, {copy, bytes})
             : memory.read(*regions[k], run, {copy, bytes});
    }
  }

  void set_result(const void* word, std::size_t bytes) const {
    std::copy_n(static_cast<const std::byte*>(word), bytes, static_cast<std::byte*>(result.first));
  }

  const tcu::detail::Accesses& accesses;
  em::WordMemory& memory;
  tcu::Index i = 0;
  tcu::Index j = 0;
  std::array<em::Region*, tcu::max_inputs + 1> regions{};
  std::array<tcu::Held, tcu::max_inputs + 1> words{};
  /// Those of the last access.
  tcu::Held result{};
};

void compute(const tcu::Multiply& x, const Round& round) {
  tcu::multiply_held({x.c.type(), round.touched(0).second.rows, x.b.rows(), x.b.cols(),
                      round.words[0], round.words[1], round.result, x.accumulate, x.arithmetic});
}
void compute(const tcu::Map& x, const Round& round) {
  x.step->run({{1, 1}, {round.words[0], round.words[1], round.words[2]}, round.result});
}
void compute(const tcu::Fold& x, const Round& round) {
  if (round.j == 0) round.set_result(x.initial.data(), x.initial.size());
  x.step->run({{1, 1}, {round.result, round.words[0]}, round.result});
}
void compute(const tcu::Gather& x, const Round& round) {
  round.set_result(round.words[1].first, word_bytes(x.output.type()));
}
void compute(const tcu::Scatter& x, const Round& round) {
  if (x.combine != nullptr)
    return x.combine->run({{1, 1}, {round.words[2], round.words[1]}, round.result});
  round.set_result(round.words[1].first, word_bytes(x.target.type()));
}
void compute(const tcu::Load& x, const Round& round) {
  std::memcpy(x.word.data(), round.words[0].first, x.word.size());
}
void compute(const tcu::Store& x, const Round& round) {
  round.set_result(x.word.data(), x.word.size());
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
  Round round{accesses, memory_};
  for (std::size_t k = 0; k < list.size(); ++k)
    round.prepare(k, region_of(*list[k].operand), copies_[k]);

  const std::size_t reads = list.size() - (list.back().writes ? 1 : 0);
  for (round.i = 0; round.i < accesses.rounds.rows; ++round.i) {
    if (accesses.call_rows > 0) memory_.pin();
    for (round.j = 0; round.j < accesses.rounds.cols; ++round.j) {
      for (std::size_t k = 0; k < reads; ++k) round.transfer(k);
      if (with_data_) compute(instruction, round);
      if (list.back().writes) round.transfer(reads);
    }
    if (accesses.call_rows > 0) memory_.unpin();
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
