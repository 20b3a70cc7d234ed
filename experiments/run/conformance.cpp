#include <tandem/experiments/run/conformance.hpp>
#include <tandem/experiments/run/failure.hpp>
#include <tandem/experiments/run/run.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/tcu/conformance.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include <fmt/format.h>

#include <map>

namespace tandem::experiments {
namespace {

/// What a solver has taken from the host, as a history for each array. Which tables it needs, and
/// how often, may follow from sizes that depend on the data. What a table holds may not.
class Constants {
 public:
  [[nodiscard]] Observer observer() {
    return {.on_constants = [this](const tcu::Operand& x, std::span<const std::byte> words) {
      arrays_[x.array().words][x.array().serial].push_back(
          {{x.offset(), x.rows(), x.cols(), x.strides().row, x.strides().col},
           {words.begin(), words.end()}});
    }};
  }

  /// Whether, among the arrays of one size, each run has a history that the other lacks.
  [[nodiscard]] bool contradict(const Constants& other) const {
    return std::ranges::any_of(arrays_, [&](const auto& own) {
      const auto found = other.arrays_.find(own.first);
      return found != other.arrays_.end() && has_news(own.second, found->second) &&
             has_news(found->second, own.second);
    });
  }

 private:
  using History = std::vector<std::pair<std::array<tcu::Index, 5>, std::vector<std::byte>>>;
  using BySerial = std::map<std::uint64_t, History>;

  /// A history that only stops earlier than a known one is no news.
  static bool has_news(const BySerial& arrays, const BySerial& known) {
    return std::ranges::any_of(arrays, [&](const auto& array) {
      return std::ranges::none_of(known, [&](const auto& other) {
        return std::ranges::mismatch(array.second, other.second).in1 == array.second.end();
      });
    });
  }

  std::map<tcu::Index, BySerial> arrays_;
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
  [[nodiscard]] bool follows_the_input(Request request) const {
    request.machines = {.weak = false, .em = false};
    const auto constants_at = [&](std::int64_t step) {
      request.instance_seed = request.seed + step;
      Constants constants;
      const tcu::Count input_words = run(catalogue_, request, constants.observer()).input_words;
      return std::pair(input_words, constants);
    };
    const auto own = constants_at(0);
    const auto differs_at = [&](std::int64_t step) {
      const auto other = constants_at(step);
      return other.first == own.first && own.second.contradict(other.second);
    };
    // Words that change on the same instance are random, and then nothing can be told.
    constexpr std::array<std::int64_t, 16> same_instance{};
    return (differs_at(100) || differs_at(200)) && std::ranges::none_of(same_instance, differs_at);
  }

  [[nodiscard]] std::vector<std::string> faults_of(const Request& request) const {
    bool has_constants = false;
    const Record real = run(catalogue_, request,
                            {.on_constants = [&](const auto&, auto) { has_constants = true; }});
    if (!real.failures.empty()) return real.failures;
    if (has_constants && follows_the_input(request)) {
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
