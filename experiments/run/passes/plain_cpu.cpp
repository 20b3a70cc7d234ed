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

}  // namespace

tcu::Count plain_cpu_steps(const Catalogue& catalogue, const Record& native) {
  Request request = native.request;
  request.machines = {.weak = false, .em = false};
  request.io = {.memory = request.io_parameters().memory};
  // A run with data would really take that memory, so it keeps its own.
  request.count_only = catalogue.find(request.algorithm, request.via).oblivious;
  constexpr tcu::Count most = tcu::Count{1} << 40;
  if (request.count_only)
    request.io.memory =
        std::max(*request.io.memory, 16 * std::min(native.input_words, most) + 1024);

  const Observer silent;
  Runner runner(catalogue, request, silent);
  tcu::TcuMachine machine(request.parameters,
                          request.count_only ? tcu::Execution::count_only : tcu::Execution::real);
  CountsCopies counter(machine);
  runner.rehearse("plain CPU", counter);
  return machine.cost().time() - counter.copies();
}

}  // namespace tandem::experiments::detail
