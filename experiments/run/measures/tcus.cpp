// The TCU and the weak TCU.
#include <tandem/experiments/run/measures/standard.hpp>
#include <tandem/reductions/models/tall_simulation.hpp>
#include <tandem/reductions/models/weak_machine.hpp>
#include <tandem/tcu/tcu_machine.hpp>

namespace tandem::experiments::detail {
namespace {

tcu::Execution execution_of(const Request& request) {
  return request.count_only ? tcu::Execution::count_only : tcu::Execution::real;
}

/// The same pass counts the I/Os of the simulation of tall calls, whose bound comes later.
void run_on_tcu(Runner& runner) {
  const Request& request = runner.request();
  if (!request.machines.tcu) return;
  tcu::TcuMachine machine(request.parameters, execution_of(request));
  reductions::TallSimulation tall(machine);
  Record& record = runner.record();
  record.on_tcu =
      runner.measure({.name = "TCU", .finish = [&] { machine.finish(); }}, tall, machine);
  if (!tall.ios()) return;
  record.tall_transfer = {reductions::TallSimulation::memory_for(request.parameters.m),
                          0,
                          *tall.ios(),
                          machine.cost().unit_time,
                          machine.cost().cpu_time,
                          request.parameters.accumulates ? 4 : 3};
}

void run_on_weak_tcu(Runner& runner) {
  if (!runner.request().machines.weak) return;
  tcu::TcuMachine machine(runner.request().parameters, execution_of(runner.request()));
  reductions::WeakMachine weak(machine);
  Record& record = runner.record();
  record.on_weak =
      runner.measure({.name = "weak TCU", .finish = [&] { machine.finish(); }}, weak, machine);
  // The weak TCU only cuts calls, and leaves the CPU's steps as they are.
  if (record.on_tcu && record.on_tcu->total.cpu_time != record.on_weak->total.cpu_time) {
    runner.warn(
        "the solver gave the two TCUs different instructions, so the machines' counts are not of "
        "one run; keep no state between its calls, and draw random numbers from the run's seed");
  }
}

Section tcu_section(const char* title, const char* place,
                    const std::optional<Measurement<tcu::Cost>>& measured, const Record& record) {
  if (!measured) return {};
  return with_counts({.unit = "steps", .cost = "time", .title = title, .place = place}, *measured,
                     record.request.parameters);
}

}  // namespace

Fields counts_of(const tcu::Cost& cost, const tcu::Parameters& unit) {
  Fields counts{{"calls", cost.calls},
                {"unit_time", cost.unit_time},
                {"cpu_time", cost.cpu_time},
                {"time", cost.time()}};
  if (unit.unit == tcu::Unit::systolic) counts.push_back({"cycles", cost.cycles});
  if (unit.units)
    counts.insert(counts.end(),
                  {{"parallel_time", cost.parallel_time}, {"serial_time", cost.serial_time}});
  return counts;
}

std::vector<Measure> tcu_measures() {
  return {
      standard_measure(
          "tcu", [](const Record& x) { return tcu_section("TCU", "/tcu", x.on_tcu, x); },
          run_on_tcu),
      standard_measure(
          "weak", [](const Record& x) { return tcu_section("weak TCU", "/weak", x.on_weak, x); },
          run_on_weak_tcu)};
}

}  // namespace tandem::experiments::detail
