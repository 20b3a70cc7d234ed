#include <tandem/reductions/models/paged_simulation.hpp>
#include <tandem/reductions/models/paging_price.hpp>
#include <tandem/tcu/instructions/interruption.hpp>
#include <tandem/tcu/instructions/overlap.hpp>

#include <algorithm>

namespace tandem::reductions::detail {
namespace {

namespace event = em::detail::event;

constexpr tcu::Index events_at_once = 4096;

tcu::Gather part_of(const tcu::Gather& x, tcu::Range rows, tcu::Range cols) {
  return {x.source, x.indices.slice(rows, cols), x.output.slice(rows, cols)};
}
tcu::Scatter part_of(const tcu::Scatter& x, tcu::Range rows, tcu::Range cols) {
  return {x.values.slice(rows, cols), x.indices.slice(rows, cols), x.target, x.combine};
}

}  // namespace

PagingPrice::PagingPrice(tcu::Machine& inner, std::unique_ptr<em::detail::PagingCounter> counter)
    : FollowsAccesses(inner), counter_(std::move(counter)) {}

void PagingPrice::finish() {
  result_ = std::exchange(counter_, nullptr)->finish(tcu::detail::checkpoint);
}

std::vector<tcu::PhaseCost<em::Cost>> PagingPrice::phases() const {
  tcu::Breakdown<em::Cost> breakdown;
  for (std::size_t k = 0; k < marks_.size(); ++k)
    marks_[k].empty() ? breakdown.leave(result_.costs[k])
                      : breakdown.enter(marks_[k], result_.costs[k]);
  return breakdown.phases(cost());
}

void PagingPrice::enter_phase(std::string_view name) {
  marks_.emplace_back(name);
  counter_->mark();
}

tcu::ArrayId PagingPrice::on_allocate(const tcu::Allocate& allocate) {
  const tcu::ArrayId array = inner().issue(allocate);
  addresses_.resize(std::max(addresses_.size(), array.slot + 1));
  addresses_[array.slot] = space_.take(array.words);
  if (counter_) counter_->extend(addresses_[array.slot] + array.words);
  return array;
}

void PagingPrice::release(const tcu::ArrayId& array) noexcept {
  const em::Index first = addresses_[array.slot];
  for (em::Index done = 0; counter_ && done < array.words; done += events_at_once) {
    counter_->take({.cols = std::min(events_at_once, array.words - done),
                    .walks = {{{event::at(first + done, event::clean), 0, 1}}},
                    .count = 1});
  }
  space_.give_back(first, array.words);
  inner().release(array);
}

PagingPrice::Loop PagingPrice::loop_of(const tcu::detail::Accesses& accesses, tcu::Index i,
                                       tcu::Index j, tcu::Index index) const {
  Loop loop;
  for (const auto& access : accesses.list()) {
    const tcu::Operand& x = *access.operand;
    const em::detail::Event flags =
        (access.writes ? event::write : event::read) | (accesses.call_rows > 0 ? event::pinned : 0);
    loop.walks.at(loop.count++) = {
        event::at(addresses_[x.array().slot] + accesses.touched(access, i, j, index).first, flags),
        x.strides().row, x.strides().col};
  }
  return loop;
}

void PagingPrice::follow(const auto& instruction) {
  inner().issue(instruction);
  const tcu::detail::Accesses accesses(instruction);
  const tcu::Operand& first = *accesses.list().front().operand;
  const auto& last = accesses.list().back();
  Loop loop = loop_of(accesses);
  loop.kind = accesses.call_rows > 0             ? Loop::Kind::calls
              : last.part == accesses.row_result ? Loop::Kind::folds
                                                 : Loop::Kind::steps;
  loop.rows = first.rows();
  loop.inner = first.cols();
  loop.cols = loop.kind == Loop::Kind::calls ? last.operand->cols() : first.cols();
  loop.height = std::max<tcu::Index>(accesses.call_rows, 1);

  // In pieces that fit the processor's cache.
  if (loop.length() <= events_at_once) return counter_->take(loop);
  const tcu::Index at_once =
      std::max<tcu::Index>(1, events_at_once / loop.part(0, loop.height).length());
  for (const tcu::Range rows : tcu::Tiles(loop.rows, at_once * loop.height)) {
    tcu::detail::checkpoint();
    counter_->take(loop.part(rows.begin, rows.size()));
  }
}

void PagingPrice::follow(const tcu::detail::FollowsIndices auto& instruction) {
  if (!holds_data()) throw NeedsIndices();
  const tcu::detail::Accesses accesses(instruction);
  const tcu::Operand& indices = instruction.indices;
  const auto run = [&](tcu::Range rows, tcu::Range cols) {
    const std::vector<tcu::Integer> found =
        inner().inspect(tcu::View<tcu::Integer>(indices.slice(rows, cols)));
    inner().issue(part_of(instruction, rows, cols));
    auto index = found.begin();
    for (tcu::Index i = rows.begin; i < rows.end; ++i) {
      for (tcu::Index j = cols.begin; j < cols.end; ++j)
        counter_->take(loop_of(accesses, i, j, *index++));
    }
  };
  if (!overlap(indices, *accesses.list().back().operand))
    return run({0, indices.rows()}, {0, indices.cols()});
  // A step may change the index of a later one.
  for (tcu::Index i = 0; i < indices.rows(); ++i) {
    for (tcu::Index j = 0; j < indices.cols(); ++j) run({i, i + 1}, {j, j + 1});
  }
}

template void PagingPrice::follow(const tcu::Multiply&);
template void PagingPrice::follow(const tcu::Map&);
template void PagingPrice::follow(const tcu::Fold&);
template void PagingPrice::follow(const tcu::Gather&);
template void PagingPrice::follow(const tcu::Scatter&);
template void PagingPrice::follow(const tcu::Load&);
template void PagingPrice::follow(const tcu::Store&);

}  // namespace tandem::reductions::detail
