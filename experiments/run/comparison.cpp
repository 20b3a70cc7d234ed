#include <tandem/experiments/formats/files/contents.hpp>
#include <tandem/experiments/formats/files/held_input.hpp>
#include <tandem/experiments/run/comparison.hpp>
#include <tandem/experiments/run/passes/plain_cpu.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <list>
#include <set>

namespace tandem::experiments {
namespace {

std::string problem_named(const Catalogue& catalogue, const std::string& name) {
  std::vector<std::string_view> names;
  for (const Algorithm& algorithm : catalogue.algorithms()) {
    if (algorithm.name == name || algorithm.problem.name == name) return algorithm.problem.name;
    names.insert(names.end(), {algorithm.name, algorithm.problem.name});
  }
  refuse("{} is no problem or algorithm; did you mean '{}'? 'tandem list' shows them all",
         in_quotes(name), nearest(name, names));
}

bool takes_as_solver(const Catalogue& catalogue, const std::string& name,
                     const std::string& solver) try {
  std::ignore = catalogue.find(name, {solver});
  return true;
} catch (const InputError&) {
  return false;
}

std::vector<Comparison::Solver> solvers_for(const Catalogue& catalogue, const Request& request) {
  const std::string problem = problem_named(catalogue, request.algorithm);
  std::vector<Comparison::Solver> solvers;
  std::vector<std::string> names;
  bool has_native = false;
  for (const Algorithm& algorithm : catalogue.algorithms()) {
    if (algorithm.problem.name != problem) continue;
    solvers.emplace_back(Comparison::Solver{request}).request.algorithm =
        names.emplace_back(algorithm.name);
    has_native = has_native || algorithm.native;
  }
  for (const std::string& name : names) {
    for (const Algorithm& solver : catalogue.algorithms()) {
      const std::vector via{solver.name};
      const bool is_wanted = solver.twin || (solver.native && !has_native);
      if (!is_wanted || request.via == via || !takes_as_solver(catalogue, name, solver.name))
        continue;
      Request& through = solvers.emplace_back(Comparison::Solver{request}).request;
      std::tie(through.algorithm, through.via) = std::pair(name, via);
    }
  }
  return solvers;
}

/// Leaves each solver the options that it has. One that none has stays, to be refused by name.
void deal_options(const Catalogue& catalogue, std::vector<Comparison::Solver>& solvers) {
  std::vector<std::set<std::string>> own;
  std::set<std::string> known;
  for (const Comparison::Solver& solver : solvers) {
    own.emplace_back();
    try {
      for (const Option& option :
           catalogue.find(solver.request.algorithm, solver.request.via).options)
        known.insert(*own.back().insert(option.name).first);
    } catch (const InputError&) {  // Its run says why the --via does not fit.
    }
  }
  for (std::size_t k = 0; k < solvers.size(); ++k) {
    std::erase_if(solvers[k].request.options, [&](const auto& option) {
      return known.contains(option.first) && !own[k].contains(option.first);
    });
  }
}

/// Every run reads the inputs again, so those that can be read only once are kept in memory.
class KeptPipes {
 public:
  KeptPipes() = default;
  KeptPipes(const KeptPipes&) = delete;
  KeptPipes& operator=(const KeptPipes&) = delete;
  ~KeptPipes() {
    while (!held_.empty()) held_.pop_back();
  }

  void keep_those_of(const Catalogue& catalogue, const Request& request) {
    std::vector<std::string> paths;
    try {
      paths = catalogue.find(request.algorithm, request.via).inputs(request);
    } catch (const InputError&) {  // Its run says why the --via does not fit.
    }
    for (const std::string& path : paths) {
      std::error_code ignored;
      if (detail::HeldInput::named(path) != nullptr ||
          (path != standard_input && !std::filesystem::is_other(path, ignored)))
        continue;
      held_.emplace_back(
          path,
          bytes_.emplace_back(with_the_stored_rest(load_start(path, request.memory_limit)).bytes));
    }
  }

 private:
  std::list<std::string> bytes_;
  std::list<detail::HeldInput> held_;
};

void run_solver(const Catalogue& catalogue, Comparison::Solver& solver,
                const std::vector<Policy>& policies, const Observer& observer) {
  const auto attempt = [&](const Request& request) -> std::optional<Failure> {
    try {
      solver.records.push_back(run(catalogue, request, observer));
      return std::nullopt;
    } catch (const std::exception&) {
      return failure_of(std::current_exception());
    }
  };
  Request request = solver.request;
  for (const Policy policy : policies) {
    request.io.policy = policy;
    if (!solver.records.empty()) request.machines = {.tcu = false, .weak = false};
    if (const auto failure = attempt(request)) solver.refusals.emplace(policy, *failure);
  }
  if (!solver.records.empty()) return;

  if (!policies.empty()) solver.refusal = solver.refusals.begin()->second;
  if (!request.machines.tcu && !request.machines.weak) return;
  const auto takes_memory = [&](const Algorithm& x) {
    return (x.native || x.twin) &&
           (x.name == request.algorithm || std::ranges::count(request.via, x.name) > 0);
  };
  request.machines.em = false;
  request.io = {.memory = std::ranges::any_of(catalogue.algorithms(), takes_memory)
                              ? request.io.memory
                              : std::nullopt};
  solver.refusal = attempt(request);
}

bool is_plain_cpu(const Record& run) {
  return run.native && run.failures.empty() && run.on_tcu && run.on_tcu->total.calls == 0;
}

}  // namespace

const Record* Comparison::Solver::under(Policy policy) const {
  for (const Record& record : records) {
    if (record.on_em && record.request.io.policy == policy) return &record;
  }
  return nullptr;
}

std::vector<std::string> Comparison::failures() const {
  std::vector<std::string> sentences;
  for (const Solver& solver : solvers) {
    const auto add = [&](const std::string& cause) {
      const std::string sentence = fmt::format("{}: {}", solver.request.algorithm, cause);
      if (std::ranges::count(sentences, sentence) == 0) sentences.push_back(sentence);
    };
    for (const Record& record : solver.records) std::ranges::for_each(record.failures, add);
    for (const auto& refusal : solver.refusals) {
      if (refusal.second.status != exit_status::bad_input) add(refusal.second.message);
    }
    if (solver.refusal && solver.refusal->status != exit_status::bad_input)
      add(solver.refusal->message);
  }
  return sentences;
}

Comparison compare(const Catalogue& catalogue, const Request& request,
                   const std::vector<Policy>& policies, const Observer& observer) {
  Comparison found{request.machines.em ? policies : std::vector<Policy>(),
                   solvers_for(catalogue, request)};
  deal_options(catalogue, found.solvers);
  KeptPipes pipes;
  for (const Comparison::Solver& solver : found.solvers)
    pipes.keep_those_of(catalogue, solver.request);

  Observer once = observer;  // Every run reads the same files, and would say the same of them.
  once.least_bytes_noted = 0x1p30;
  std::set<std::string, std::less<>> said;
  once.on_note = [&](std::string_view note) {
    if (observer.on_note && said.emplace(note).second) observer.on_note(note);
  };
  for (Comparison::Solver& solver : found.solvers) {
    run_solver(catalogue, solver, found.policies, once);
    if (!solver.records.empty() && is_plain_cpu(solver.records.front()))
      solver.plain_cpu_steps = detail::plain_cpu_steps(catalogue, solver.records.front());
  }

  if (std::ranges::any_of(found.solvers,
                          [](const auto& solver) { return !solver.records.empty(); }))
    return found;
  const Failure& first = found.solvers.front().refusal.value();
  if (first.status == exit_status::bad_input) throw InputError(first.message);
  throw std::runtime_error(first.message);
}

}  // namespace tandem::experiments
