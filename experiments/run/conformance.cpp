#include <tandem/experiments/run/conformance.hpp>
#include <tandem/experiments/run/failure.hpp>
#include <tandem/experiments/run/run.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/tcu/conformance.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include <fmt/format.h>

#include <map>
#include <set>

namespace tandem::experiments {
namespace {

/// What a solver has taken from the host. Its tables may depend on the sizes that it meets, and
/// those on the data, so only tables of one shape are compared.
class Constants {
 public:
  [[nodiscard]] Observer observer() {
    return {.on_constants = [this](const tcu::Operand& x, std::span<const std::byte> words) {
      tables_[{x.array().words, x.offset(), x.rows(), x.cols(), x.strides().row, x.strides().col}]
          .emplace(words.begin(), words.end());
    }};
  }

  /// Whether each of the two has put words somewhere that the other never put there.
  [[nodiscard]] bool contradict(const Constants& other) const {
    return std::ranges::any_of(tables_, [&](const auto& own) {
      const auto found = other.tables_.find(own.first);
      return found != other.tables_.end() && !std::ranges::includes(own.second, found->second) &&
             !std::ranges::includes(found->second, own.second);
    });
  }
  [[nodiscard]] bool empty() const { return tables_.empty(); }

 private:
  std::map<std::array<tcu::Index, 6>, std::set<std::vector<std::byte>>> tables_;
};

class Checker {
 public:
  explicit Checker(const Catalogue& catalogue) : catalogue_(catalogue) {}

  void check_route(const std::string& name, const std::vector<std::string>& via,
                   const std::vector<tcu::Index>& sizes) {
    for (const tcu::Index m : {1, 4, 9, 64}) {
      for (const tcu::Index size : sizes) {
        Request request{
            .algorithm = name, .size = size, .seed = size, .parameters = {m, size % 2 * m}};
        request.via = via;
        attempt(fmt::format("tandem run {} --size {} --seed {} --m {} --latency {}{}{}", name, size,
                            size, m, request.parameters.latency, via.empty() ? "" : " --via ",
                            fmt::join(via, ",")),
                [&] { return faults_of(request); });
      }
    }
  }

  [[nodiscard]] bool check_machine(const ModelReduction& model) {
    for (const tcu::Index m : {1, 9, 16}) {
      attempt(fmt::format("{} on a TCU with m = {}", model.name, m), [&] {
        const Request request{.algorithm = "", .parameters = {m, 0}};
        tcu::TcuMachine machine(request.parameters);
        return tcu::find_faults(*model.plan(request).build(machine));
      });
    }
    return found_.failures.empty();
  }

  /// The paging refuses a victim that is pinned, or is no frame.
  void check_policy(const std::string& policy) {
    for (const char* const name : {"matmul", "gauss", "dft"}) {
      for (const em::Parameters io : {em::Parameters{48, 1}, {100, 1}, {160, 4}}) {
        const Request request{.algorithm = name,
                              .size = 21,
                              .parameters = {16, 0},
                              .machines = {false, false},
                              .io = {policy_named(policy), io.memory, io.block}};
        attempt(fmt::format("tandem run {} --size 21 --m 16 --policy {} --memory {} --block {}",
                            name, policy, io.memory, io.block),
                [&] {
                  const Record first = run(catalogue_, request);
                  if (run(catalogue_, request).on_em->total == first.on_em->total)
                    return first.failures;
                  return std::vector<std::string>{"a second run gives other counts"};
                });
      }
    }
  }

  [[nodiscard]] Conformance result(const std::string& name) {
    if (found_.runs == 0)
      found_.failures.push_back(fmt::format("every run of {} was refused: {}", name, refusal_));
    return found_;
  }

 private:
  template <class Test>
  void attempt(const std::string& what, const Test& test) {
    std::vector<std::string> faults;
    try {
      faults = test();
    } catch (const InputError& error) {
      refusal_ = error.what();
      ++found_.refused;
      return;
    } catch (const std::exception&) {
      faults = {failure_of(std::current_exception()).message};
    }
    ++found_.runs;
    constexpr std::size_t most = 5;
    if (!faults.empty() && found_.failures.size() < most)
      found_.failures.push_back(fmt::format("{}: {}", what, faults.front()));
  }

  /// Runs other instances of the same size, and leaves the solver its seed.
  [[nodiscard]] bool follow_the_input(const Constants& constants, const Record& record) const {
    if (constants.empty()) return false;
    Request request = record.request;
    request.machines = {.weak = false, .em = false};
    for (const std::int64_t step : {100, 200}) {
      request.instance_seed = request.seed + step;
      Constants other;
      if (run(catalogue_, request, other.observer()).input_words == record.input_words &&
          constants.contradict(other))
        return true;
    }
    return false;
  }

  [[nodiscard]] std::vector<std::string> faults_of(const Request& request) const {
    Constants constants;
    const Record real = run(catalogue_, request, constants.observer());
    if (!real.failures.empty()) return real.failures;
    if (follow_the_input(constants, real)) {
      return {
          "the words that it places, or stores without a load, change with the input, so it "
          "computes round the machine"};
    }

    Request paged = request;
    paged.machines = {.tcu = false, .weak = false};
    paged.io = {.policy = Policy::lru, .memory = 16 * request.parameters.m};
    if (const Record record = run(catalogue_, paged); !record.failures.empty())
      return {fmt::format("with --policy lru --memory {}, {}", *paged.io.memory,
                          record.failures.front())};

    if (!catalogue_.find(request.algorithm, request.via).oblivious) return {};
    Request counting = request;
    counting.count_only = true;
    const Record counted = run(catalogue_, counting);
    if (counted.on_tcu->phases == real.on_tcu->phases &&
        counted.on_weak->phases == real.on_weak->phases &&
        counted.on_em->phases == real.on_em->phases)
      return {};
    return {"it is said to be oblivious, but --count-only gives other counts"};
  }

  const Catalogue& catalogue_;
  Conformance found_;
  std::string refusal_;
};

}  // namespace

Conformance check_conformance(const Catalogue& catalogue, const std::string& name) {
  Checker checker(catalogue);
  for (const ModelReduction& model : catalogue.model_reductions()) {
    if (model.name != name) continue;
    // On a machine that is wrong, an algorithm need not end.
    if (!checker.check_machine(model)) return checker.result(name);
    for (const Algorithm& algorithm : catalogue.algorithms())
      checker.check_route(algorithm.name, {name}, {1, 7});
    return checker.result(name);
  }

  if (std::ranges::count(catalogue.policies(), name, &PolicyEntry::name) >
      std::ranges::count(catalogue.algorithms(), name, &Algorithm::name)) {
    checker.check_policy(name);
    return checker.result(name);
  }

  const std::vector<tcu::Index> sizes{1, 2, 3, 8, 13};
  checker.check_route(catalogue.find(name).name, {}, sizes);
  for (const ReductionInfo& reduction : catalogue.problem_reductions()) {
    for (const Algorithm& solver : catalogue.algorithms()) {
      if (reduction.name == name && solver.problem.name == reduction.to &&
          solver.name != reduction.default_solver)
        checker.check_route(name, {solver.name}, sizes);
    }
  }
  return checker.result(name);
}

}  // namespace tandem::experiments
