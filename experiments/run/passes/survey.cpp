#include <tandem/experiments/run/passes/survey.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/reductions/models/call_footprint.hpp>
#include <tandem/reductions/models/paged_simulation.hpp>
#include <tandem/reductions/models/simulation.hpp>
#include <tandem/reductions/models/simulation_price.hpp>
#include <tandem/reductions/models/streaming.hpp>
#include <tandem/reductions/models/weak_machine.hpp>

namespace tandem::experiments::detail {
namespace {

/// The proof's simulation transfers each word that it accesses, so its I/Os are the trace's length.
template <class Simulation>
Demand demand_on(Runner& runner, tcu::Machine& machine, const Simulation& simulation) {
  const em::Cost before = simulation.cost();
  reductions::Streaming paged(machine);  // A paging policy ignores what an algorithm would keep.
  reductions::WeakMachine weak(paged);
  const Holdings peak = runner.rehearse("survey", weak);
  return {(simulation.cost() - before).ios(),
          peak.words / static_cast<double>(runner.request().io.block) + peak.arrays, peak.bytes};
}

template <class Simulation>
Survey survey_on(Runner& runner, Simulation& simulation) {
  reductions::CallFootprint footprint(simulation, runner.request().io.block);
  const Demand demand = demand_on(runner, footprint, simulation);
  return {demand, footprint.least_memory()};
}

}  // namespace

void Survey::require_room_for_a_call(const em::Parameters& parameters) const {
  if (parameters.memory >= least_memory) return;
  refuse(
      "M = {} words cannot hold the operands of one call in blocks of B = {}; the least that would "
      "do is --memory {}",
      parameters.memory, parameters.block, least_memory);
}

Survey survey(Runner& runner, const std::function<void(const Demand&)>& admit) {
  const tcu::Index m = runner.request().parameters.m;
  const em::Parameters parameters = runner.request().theorem_parameters();
  if (runner.oblivious()) {
    reductions::SimulationPrice price(parameters.memory, m);
    admit(demand_on(runner, price, price));  // Quick, since it skips the passes that are alike.
    return survey_on(runner, price);
  }
  em::Machine io(parameters);
  reductions::Simulation simulation(io, m);
  const Survey found = survey_on(runner, simulation);
  admit(found.demand);
  return found;
}

void with_trace(const Request& request, em::Listener& listener,
                const std::function<void(tcu::Machine&)>& run) {
  em::Machine io({.memory = request.io.block, .block = request.io.block});
  em::TracedMemory memory(io, listener);
  reductions::PagedSimulation simulation(memory, request.parameters.m, !request.count_only);
  reductions::WeakMachine weak(simulation);
  run(weak);
}

}  // namespace tandem::experiments::detail
