#include <tandem/experiments/print/heading.hpp>
#include <tandem/experiments/print/standings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace tandem::experiments::detail {
namespace {

/// Null unless it ran, and passed its checks.
const Record* passed_run(const Comparison::Solver& solver) {
  const auto failed = [](const Record& x) { return !x.failures.empty(); };
  return solver.records.empty() || std::ranges::any_of(solver.records, failed)
             ? nullptr
             : &solver.records.front();
}

Standing own_counts(const Comparison::Solver& solver, std::optional<Policy> policy) {
  Standing x;
  if (solver.records.empty()) return x;
  const Record& first = solver.records.front();
  if (first.on_tcu) {
    x.time = x.tcu_time = first.on_tcu->total.time();
    x.time_bound = first.tcu_lower_bound().time;
  }
  if (first.on_weak) {
    x.time = x.weak_time = first.on_weak->total.time();
    x.time_bound = first.time_lower_bound().time;
  }
  if (const Record* const record = policy ? solver.under(*policy) : nullptr) {
    x.ios = record->on_em->total.ios();
    x.io_bound = record->transfer.lower_bound;
  }
  return x;
}

void lower_to(Standing::Measured& least, Standing::Measured count) {
  if (count && (!least || count < least)) least = count;
}

bool beats(const Standing& x, const Standing& y) {
  return x.time && x.ios && x.time <= y.time && x.ios <= y.ios &&
         (x.time < y.time || x.ios < y.ios);
}

}  // namespace

std::optional<Policy> main_policy(const Comparison& comparison) {
  for (const Policy policy : comparison.policies) {
    const auto ran = [&](const Comparison::Solver& x) { return x.under(policy) != nullptr; };
    if (std::ranges::any_of(comparison.solvers, ran)) return policy;
  }
  return std::nullopt;
}

std::vector<Standing> standings_of(const Comparison& comparison) {
  const std::optional<Policy> policy = main_policy(comparison);
  std::vector<Standing> standings;
  for (const Comparison::Solver& solver : comparison.solvers) {
    Standing& x = standings.emplace_back(own_counts(solver, policy));
    if (solver.records.empty()) continue;
    if (x.time && x.ios && passed_run(solver) != nullptr) x.is_best = true;
    for (const Comparison::Solver& other : comparison.solvers) {
      const Record* const run = passed_run(other);
      if (run == nullptr) continue;
      const Standing y = own_counts(other, policy);
      if (x.is_best && beats(y, x)) x.is_best = false;
      if (!run->native || run->method != solver.records.front().method) continue;
      lower_to(x.plain_cpu, other.plain_cpu_steps);
      lower_to(x.native_ios, y.ios);
    }
  }
  return standings;
}

std::vector<std::string> other_methods_in(const Comparison& comparison) {
  std::vector<const Record*> natives;
  for (const Comparison::Solver& solver : comparison.solvers) {
    if (const Record* run = passed_run(solver); run != nullptr && run->native)
      natives.push_back(run);
  }
  std::map<std::string, std::vector<std::string>> routes;
  for (const Comparison::Solver& solver : comparison.solvers) {
    if (solver.records.empty() || natives.empty()) continue;
    const std::string& method = solver.records.front().method;
    if (std::ranges::none_of(natives, [&](const Record* x) { return x->method == method; }))
      routes[method].push_back(route_of(solver.request));
  }
  std::vector<std::string> sentences;
  for (const auto& [method, names] : routes) {
    const std::string native = route_of(natives.front()->request);
    sentences.push_back(fmt::format(
        "There is no gain and no loss for {}, since {} is another algorithm: {} works by {}.",
        fmt::join(names, " or "), native, method.empty() ? native : names.front(),
        method.empty() ? natives.front()->method : method));
  }
  return sentences;
}

}  // namespace tandem::experiments::detail
