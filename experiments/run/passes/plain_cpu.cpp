#include <tandem/experiments/run/passes/plain_cpu.hpp>
#include <tandem/experiments/run/passes/runner.hpp>
#include <tandem/tcu/tcu_machine.hpp>

namespace tandem::experiments::detail {
namespace {

class CountsCopies final : public tcu::Adapter {
 public:
  explicit CountsCopies(tcu::Machine& inner) : Adapter(inner) { own_count() = 0; }

  [[nodiscard]] tcu::Count copies() const {
    return static_cast<tcu::Count>(own_count().value_or(0));
  }

 private:
  [[nodiscard]] bool is_uniform() const override { return true; }
  [[nodiscard]] bool keeps_cpu_steps() const override { return true; }

  void on_map(const tcu::Map& map) override {
    inner().issue(map);
    if (map.inputs.empty() || map.step->copies()) *own_count() += map.output.size();
  }
};

tcu::Count steps_without_copies(const Catalogue& catalogue, const Request& request) {
  const Observer silent;
  Runner runner(catalogue, request, silent);
  tcu::TcuMachine machine(request.parameters,
                          request.count_only ? tcu::Execution::count_only : tcu::Execution::real);
  CountsCopies counter(machine);
  runner.rehearse("plain CPU", counter);
  return machine.cost().time() - counter.copies();
}

}  // namespace

tcu::Count plain_cpu_steps(const Catalogue& catalogue, const Record& native) {
  const tcu::Index memory = native.request.io_parameters().memory;
  Request request = native.request;
  request.machines = {.weak = false, .em = false};
  request.io = {.memory = memory};
  request.count_only = catalogue.find(request.algorithm, request.via).oblivious;
  const tcu::Count steps = steps_without_copies(catalogue, request);
  if (!request.count_only)
    return steps;  // With data, it would really take the memory that it gets.

  constexpr tcu::Count most = tcu::Count{1} << 40;
  request.io.memory = std::max(memory, 16 * std::min(native.input_words, most) + 1024);
  try {
    return std::min(steps, steps_without_copies(catalogue, request));
  } catch (const InputError&) {  // A native may refuse so large an M.
    return steps;
  }
}

}  // namespace tandem::experiments::detail
