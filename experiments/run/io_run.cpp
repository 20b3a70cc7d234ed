#include <tandem/em/belady.hpp>
#include <tandem/em/lru.hpp>
#include <tandem/em/paged_memory.hpp>
#include <tandem/experiments/errors.hpp>
#include <tandem/experiments/formats/text.hpp>
#include <tandem/experiments/run/io_run.hpp>
#include <tandem/reductions/models/paged_simulation.hpp>
#include <tandem/reductions/models/simulation.hpp>
#include <tandem/reductions/models/simulation_price.hpp>
#include <tandem/reductions/models/weak_machine.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

constexpr std::string_view io_machine = "I/O machine";

std::unique_ptr<em::DiskStore> open_disk(const std::string& folder) {
  try {
    return std::make_unique<em::DiskStore>(folder);
  } catch (const em::DiskError& error) {
    if (is_system_failure(error.code().value())) throw;
    throw InputError(
        fmt::format("{}; give --disk a folder that exists and can be written", error.what()));
  }
}

}  // namespace

IoRun::IoRun(Runner& runner) : runner_(runner), request_(runner.request()) {
  if (request_.io.disk) disk_ = open_disk(*request_.io.disk);
  if (request_.io.policy == Policy::theorem) return;
  const Survey found = survey(runner, [this](const Demand& demand) { admit(demand); });
  found.require_room_for_a_call(request_.io_parameters());
  demand_ = found.demand;
}

void IoRun::admit(const Demand& demand) const {
  const double paging = em::PagedMemory::host_bytes(request_.io_parameters(), demand.blocks);
  if (request_.io.policy == Policy::lru) {
    return request_.memory_limit.require(paging + (disk_ ? 0 : demand.array_bytes),
                                         "--policy lru on this instance",
                                         "try a smaller instance, or another --memory or --block");
  }
  const double bytes = paging + demand.array_bytes +
                       static_cast<double>(demand.accesses) * em::Future::bytes_per_access;
  const std::string what = fmt::format("--policy opt keeps {} bytes for each of {} accesses, so it",
                                       em::Future::bytes_per_access, with_commas(demand.accesses));
  request_.memory_limit.require(bytes, what,
                                "try a smaller instance, a larger --m, or --policy lru");
  if (const auto& note = runner_.observer().on_note) {
    note(fmt::format("{} needs about {} of memory", what, in_bytes(bytes)));
  }
}

IoMeasurement IoRun::measure() {
  const em::Parameters parameters = request_.io_parameters();
  if (request_.count_only) {
    reductions::SimulationPrice price(parameters.memory, request_.parameters.m);
    reductions::WeakMachine weak(price);
    return {runner_.measure({io_machine}, weak, price), parameters, price.peak_words()};
  }
  if (em::Listener* const listener = runner_.observer().trace) {
    with_trace(request_, *listener,
               [&](tcu::Machine& machine) { runner_.rehearse("trace", machine); });
  }

  const em::DiskStore* const disk = disk_.get();
  std::unique_ptr<em::Store> store = std::move(disk_);
  em::Machine io(parameters, store ? std::move(store) : std::make_unique<em::RamStore>());
  IoMeasurement measured{measure_on(io), parameters, io.peak_words()};
  if (disk != nullptr) measured.disk = {io.volume(), disk->counted()};
  return measured;
}

Measurement<em::Cost> IoRun::measure_on(em::Machine& io) {
  Pass pass{io_machine, request_.io.disk.has_value()};
  if (request_.io.policy == Policy::theorem) {
    reductions::Simulation simulation(io, request_.parameters.m);
    reductions::WeakMachine weak(simulation);
    return runner_.measure(pass, weak, simulation);
  }
  em::PagedMemory memory(io, replacement());
  reductions::PagedSimulation simulation(memory, request_.parameters.m);
  reductions::WeakMachine weak(simulation);
  pass.finish = [&] { memory.flush(); };
  return runner_.measure(pass, weak, simulation);
}

std::unique_ptr<em::Replacement> IoRun::replacement() {
  if (request_.io.policy == Policy::lru) return std::make_unique<em::Lru>();
  em::Future future(request_.io.block, demand_.accesses);
  with_trace(request_, future,
             [&](tcu::Machine& machine) { runner_.rehearse("first pass", machine); });
  return std::make_unique<em::Belady>(std::move(future));
}

}  // namespace tandem::experiments::detail
