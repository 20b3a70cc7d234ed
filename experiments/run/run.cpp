#include <tandem/experiments/run/bound_checks.hpp>
#include <tandem/experiments/run/io_run.hpp>
#include <tandem/experiments/run/reduction_shares.hpp>
#include <tandem/experiments/run/run.hpp>
#include <tandem/reductions/models/weak_machine.hpp>
#include <tandem/tcu/tcu_machine.hpp>

namespace tandem::experiments {

Record run(const Catalogue& catalogue, const Request& request, const Observer& observer) {
  detail::Runner runner(catalogue, request, observer);
  std::optional<detail::IoRun> io_run;
  if (request.machines.em) io_run.emplace(runner);

  Record& record = runner.record();
  const tcu::Execution execution =
      request.count_only ? tcu::Execution::count_only : tcu::Execution::real;
  if (request.machines.tcu) {
    tcu::TcuMachine machine(request.parameters, execution);
    record.on_tcu =
        runner.measure({.name = "TCU", .finish = [&] { machine.finish(); }}, machine, machine);
  }
  if (request.machines.weak) {
    tcu::TcuMachine machine(request.parameters, execution);
    reductions::WeakMachine weak(machine);
    record.on_weak =
        runner.measure({.name = "weak TCU", .finish = [&] { machine.finish(); }}, weak, machine);
  }
  if (io_run) record.on_em = io_run->measure();
  detail::settle_reductions(record);
  detail::check_counts(record);
  return record;
}

}  // namespace tandem::experiments
