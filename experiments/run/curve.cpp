#include <tandem/em/stack_distances.hpp>
#include <tandem/experiments/formats/text.hpp>
#include <tandem/experiments/run/curve.hpp>
#include <tandem/experiments/run/survey.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace tandem::experiments {
namespace {

using em::Index;

class MissesByMemory {
 public:
  MissesByMemory(const em::StackDistances& distances, Index block)
      : misses_(distances.misses()), block_(block) {}

  /// From this memory on, each block misses once.
  [[nodiscard]] Index enough() const { return (std::ssize(misses_) - 1) * block_; }
  [[nodiscard]] em::Count at(Index memory) const {
    return misses_[static_cast<std::size_t>(std::min(memory, enough()) / block_)];
  }

 private:
  std::vector<em::Count> misses_;
  Index block_;
};

std::set<Index> to_tabulate(const Memories& memories, const MissesByMemory& misses, Index least,
                            const em::Parameters& parameters) {
  if (!memories.chosen.empty()) return {memories.chosen.begin(), memories.chosen.end()};
  std::set<Index> values{least, std::max(least, misses.enough())};
  if (memories.all) {
    for (Index memory = least; memory < misses.enough(); memory += parameters.block) {
      if (misses.at(memory + parameters.block) < misses.at(memory))
        values.insert(memory + parameters.block);
    }
    return values;
  }
  values.insert(parameters.memory);
  for (Index memory = 1; memory < misses.enough(); memory *= 2) values.insert(memory);
  values.erase(values.begin(), values.find(least));
  return values;
}

void admit(const MemoryLimit& limit, const detail::Demand& demand) {
  limit.require(demand.array_bytes + demand.blocks * em::StackDistances::bytes_per_block,
                "the curve of this instance", "try a smaller instance, or a larger --block");
}

}  // namespace

Curve curve(const Catalogue& catalogue, Request request, const Memories& memories,
            const Observer& observer) {
  const Index block = request.io.block;
  request.machines = {.tcu = false, .weak = false};
  request.io = {.policy = Policy::lru, .block = block};
  detail::Runner runner(catalogue, request, observer);
  const detail::Survey survey = detail::survey(
      runner, [&](const detail::Demand& demand) { admit(request.memory_limit, demand); });
  for (const Index memory : memories.chosen) survey.require_room_for_a_call({memory, block});

  em::StackDistances distances(block);
  detail::with_trace(request, distances,
                     [&](tcu::Machine& machine) { runner.solve({"I/O machine"}, machine); });
  const MissesByMemory misses(distances, block);

  Curve found{runner.record(), misses.at(0), survey.least_memory};
  for (const Index memory :
       to_tabulate(memories, misses, survey.least_memory, request.io_parameters())) {
    const auto bounds =
        reductions::lower_bounds(catalogue.bounds(), runner.claims().classes, {memory, block});
    found.points.push_back({memory, misses.at(memory), bounds.front()});
  }
  const auto breach =
      std::find_if_not(found.points.begin(), found.points.end(), std::mem_fn(&CurvePoint::holds));
  if (breach != found.points.end()) {
    found.record.failures.push_back(
        fmt::format("at M = {}, twice the {} misses are below the lower bound of {} I/Os ({})",
                    breach->memory, with_commas(breach->misses),
                    with_commas(breach->lower_bound.ios), breach->lower_bound.source));
  }
  return found;
}

}  // namespace tandem::experiments
