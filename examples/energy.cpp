// A new measure: the energy of a run, as a weighted sum of unit time, CPU steps and I/Os. It shows
// in the cost table, in JSON, in `compare`, in sweeps and in the report.
//
//     energy run matmul --size 64 --io-energy 640
#include <tandem/experiments/program/command_line.hpp>
#include <tandem/experiments/run/record.hpp>

using namespace tandem;
using namespace tandem::experiments;

MeasurePlan plan(const Request& request) {
  // The defaults only illustrate: they are not those of any hardware.
  const double per_unit_step = request.real("unit-energy", 0).value_or(4);
  const double per_cpu_step = request.real("cpu-energy", 0).value_or(10);
  const double per_io = request.real("io-energy", 0).value_or(200);

  const auto section = [=](const Record& record) -> Section {
    if (!record.on_tcu || !record.on_em) return {};  // A part of the sum would be a wrong number.
    const tcu::Cost& steps = record.on_tcu->total;
    const double energy = per_unit_step * static_cast<double>(steps.unit_time) +
                          per_cpu_step * static_cast<double>(steps.cpu_time) +
                          per_io * static_cast<double>(record.on_em->total.ios());
    return {.counts = {{"energy", energy}}, .unit = "pJ"};
  };
  return {section,
          {{"unit_energy", per_unit_step}, {"cpu_energy", per_cpu_step}, {"io_energy", per_io}}};
}

int main(int argc, char** argv) {
  return command_line(argc, argv, [](Catalogue& catalogue) {
    catalogue.add_measure({.name = "energy",
                           .summary = "a weighted sum of unit time, CPU steps and I/Os",
                           .plan = plan,
                           .options = {{"unit-energy", "PJ", "Of a step of the unit (default 4)"},
                                       {"cpu-energy", "PJ", "Of a CPU step (default 10)"},
                                       {"io-energy", "PJ", "Of an I/O (default 200)"}}});
  });
}
