#include <tandem/em/traces/lru_counter.hpp>
#include <tandem/em/traces/stack_distances.hpp>
#include <tandem/experiments/run/curve.hpp>
#include <tandem/experiments/run/measures/standard.hpp>
#include <tandem/experiments/run/passes/coverage.hpp>
#include <tandem/experiments/run/passes/survey.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>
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

/// For so few values of M, a counter each is quicker than the stack distances.
constexpr std::size_t few_memories = 4;

class Counters final : public em::Listener {
 public:
  Counters(const std::vector<Index>& memories, Index block) {
    for (const Index memory : memories)
      counters_.try_emplace(memory, em::Parameters{memory, block});
  }

  void on_access(em::Access /*access*/, Index address) override {
    waiting_.push_back(address);
    if (waiting_.size() == 4096) count();
  }

  void enter_in(Curve& curve) {
    count();
    curve.accesses = accesses_;
    for (const auto& [memory, counter] : counters_)
      curve.points.push_back({memory, counter.misses(), {}});
  }

 private:
  void count() {
    for (auto& entry : counters_) entry.second.count(waiting_);
    accesses_ += std::ssize(waiting_);
    waiting_.clear();
  }

  std::map<Index, em::LruCounter> counters_;
  std::vector<Index> waiting_;
  em::Count accesses_ = 0;
};

}  // namespace

Curve curve(const Catalogue& catalogue, Request request, const Memories& memories,
            const Observer& observer) {
  const Index block = request.io.block;
  request.machines = {.tcu = false, .weak = false};
  request.io = {.policy = Policy::lru, .block = block};
  const bool by_counters = !memories.chosen.empty() && memories.chosen.size() <= few_memories;
  const std::size_t bytes_per_block = by_counters
                                          ? memories.chosen.size() * em::LruCounter::bytes_per_block
                                          : em::StackDistances::bytes_per_block;
  detail::Runner runner(catalogue, request, observer);
  const MeasurePlan precision = detail::precision_measure().plan(request);
  precision.prepare(runner);
  runner.record().section_makers = {precision.section};
  const detail::Survey survey = detail::survey(runner, [&](const detail::Demand& demand) {
    request.memory_limit.require(
        demand.array_bytes + demand.blocks * static_cast<double>(bytes_per_block),
        "the curve of this instance", "try a smaller instance, or a larger --block");
  });
  for (const Index memory : memories.chosen) survey.require_room_for_a_call({memory, block});

  Curve found{.record = {}, .least_memory = survey.least_memory};
  const auto trace_to = [&](em::Listener& listener) {
    detail::with_trace(request, listener,
                       [&](tcu::Machine& machine) { runner.solve({"I/O machine"}, machine); });
  };
  if (by_counters) {
    Counters counters(memories.chosen, block);
    trace_to(counters);
    counters.enter_in(found);
  } else {
    em::StackDistances distances(block);
    trace_to(distances);
    const MissesByMemory misses(distances, block);
    found.accesses = misses.at(0);
    for (const Index memory :
         to_tabulate(memories, misses, survey.least_memory, request.io_parameters()))
      found.points.push_back({memory, misses.at(memory), {}});
  }
  std::vector<detail::Coverage::Setting> settings{{request.io_parameters(), Policy::lru},
                                                  {request.theorem_parameters()}};
  for (const CurvePoint& point : found.points)
    settings.push_back({{point.memory, block}, Policy::lru, 2 * point.misses});
  const auto bounds = detail::Coverage(runner).io_bounds(settings);
  found.record = runner.record();
  found.record.lower_bounds = bounds[0];
  found.record.theorem_bounds = bounds[1];
  for (std::size_t k = 0; k < found.points.size(); ++k)
    found.points[k].lower_bound = bounds[k + 2].front();

  const auto breach =
      std::find_if_not(found.points.begin(), found.points.end(), std::mem_fn(&CurvePoint::holds));
  if (breach != found.points.end()) {
    found.record.failures.push_back(fmt::format(
        "at M = {}, twice the {} misses are below the lower bound of {} I/Os ({}): {}",
        breach->memory, with_commas(breach->misses), with_commas(breach->lower_bound.ios),
        breach->lower_bound.source, detail::causes_of_a_breach));
  }
  return found;
}

}  // namespace tandem::experiments
