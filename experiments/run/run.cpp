#include <tandem/experiments/run/bound_checks.hpp>
#include <tandem/experiments/run/passes/coverage.hpp>
#include <tandem/experiments/run/passes/io_run.hpp>
#include <tandem/experiments/run/reduction_shares.hpp>
#include <tandem/experiments/run/run.hpp>
#include <tandem/reductions/models/tall_simulation.hpp>
#include <tandem/reductions/models/weak_machine.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include <fmt/format.h>

namespace tandem::experiments {
namespace {

Record run_once(const Catalogue& catalogue, detail::Runner& runner) {
  const Request& request = runner.request();
  std::optional<detail::IoRun> io_run;
  if (request.machines.em) io_run.emplace(runner);

  Record& record = runner.record();
  const tcu::Execution execution =
      request.count_only ? tcu::Execution::count_only : tcu::Execution::real;
  std::optional<tcu::Count> tall_ios;
  if (request.machines.tcu) {
    tcu::TcuMachine machine(request.parameters, execution);
    reductions::TallSimulation tall(machine);
    record.on_tcu =
        runner.measure({.name = "TCU", .finish = [&] { machine.finish(); }}, tall, machine);
    tall_ios = tall.ios();
  }
  if (request.machines.weak) {
    tcu::TcuMachine machine(request.parameters, execution);
    reductions::WeakMachine weak(machine);
    record.on_weak =
        runner.measure({.name = "weak TCU", .finish = [&] { machine.finish(); }}, weak, machine);
  }
  if (io_run) record.on_em = io_run->measure();

  detail::Coverage coverage(catalogue, runner);
  // No run has fewer weak steps than a quarter of its I/Os.
  std::optional<tcu::Count> theorem_ios;
  if (record.on_weak) theorem_ios = 4 * std::min(record.on_weak->total.time(), INT64_MAX / 4);
  const em::Index tall_memory = reductions::TallSimulation::memory_for(request.parameters.m);
  std::vector<detail::Coverage::Setting> settings{
      {request.io_parameters(), request.io.policy,
       record.on_em ? std::optional(record.on_em->total.ios()) : std::nullopt},
      {request.theorem_parameters(), Policy::theorem, theorem_ios}};
  if (tall_ios) settings.push_back({{tall_memory}, Policy::theorem, tall_ios});
  const auto bounds = coverage.io_bounds(settings);
  record.lower_bounds = bounds[0];
  record.theorem_bounds = bounds[1];
  record.direct_bound = coverage.direct_bound();
  if (tall_ios) {
    record.tall_transfer = {tall_memory,
                            bounds[2].front().ios,
                            *tall_ios,
                            record.on_tcu->total.unit_time,
                            record.on_tcu->total.cpu_time,
                            request.parameters.accumulates ? 4 : 3};
  }
  detail::settle_reductions(record);
  detail::check_counts(record);
  return record;
}

}  // namespace

Record run(const Catalogue& catalogue, const Request& request, const Observer& observer) {
  // A pipe cannot be read again, and a trace cannot be taken back.
  for (Request attempt = request;;) {
    detail::Runner runner(catalogue, attempt, observer);
    Record record = run_once(catalogue, runner);
    record.request.options = request.options;
    const auto& stronger = runner.job().stronger;
    if (record.verified != false || !stronger) return record;
    const auto& [option, value] = *stronger;
    if (request.has(option) || observer.trace != nullptr ||
        std::ranges::count(record.digests, std::optional<std::string>()) > 0) {
      record.failures.push_back(fmt::format(
          "entries of such different sizes may need more {0}; try --{0} {1}", option, value));
      return record;
    }
    if (observer.on_note)
      observer.on_note(
          fmt::format("the answer is not accurate enough, so the run is made again with --{} {}",
                      option, value));
    attempt.options[option] = value;
  }
}

}  // namespace tandem::experiments
