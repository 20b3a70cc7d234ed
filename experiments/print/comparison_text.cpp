#include <tandem/experiments/print/comparison_text.hpp>
#include <tandem/experiments/print/heading.hpp>
#include <tandem/experiments/print/record_json.hpp>
#include <tandem/experiments/print/record_text.hpp>
#include <tandem/experiments/print/section_tables.hpp>
#include <tandem/experiments/print/standings.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

using detail::main_policy, detail::Standing;
using Solver = Comparison::Solver;
using Measured = std::optional<tcu::Count>;

constexpr const char* dash = "–";

std::string count_cell(Measured count) { return count ? with_commas(*count) : dash; }

std::string ratio_cell(Measured x, Measured y) { return x && y > 0 ? ratio_text(*x, *y) : dash; }

Measured ios_under(const Solver& solver, Policy policy) {
  const Record* const record = solver.under(policy);
  return record != nullptr ? Measured(record->on_em->total.ios()) : std::nullopt;
}

const Record& any_record(const Comparison& comparison) {
  const auto ran = [](const Solver& solver) { return !solver.records.empty(); };
  return std::ranges::find_if(comparison.solvers, ran)->records.front();
}

std::string why_dashes(const Solver& solver) {
  if (solver.refusal) return solver.refusal->message;
  std::map<std::string, std::vector<std::string_view>> policies;
  for (const auto& [policy, failure] : solver.refusals)
    policies[failure.message].push_back(name_of(policy));
  std::vector<std::string> reasons;
  reasons.reserve(policies.size());
  for (const auto& [message, names] : policies)
    reasons.push_back(fmt::format("under {}, {}", fmt::join(names, " and "), message));
  return joined(reasons, ". And ");
}

/// Those that are about this solver, since some other has not got them.
std::string own_warnings(const Comparison& comparison, const Solver& solver) {
  if (solver.records.empty()) return "";
  std::vector<std::string> own = solver.records.front().warnings;
  std::erase_if(own, [&](const std::string& warning) {
    return std::ranges::all_of(comparison.solvers, [&](const Solver& x) {
      return x.records.empty() || std::ranges::count(x.records.front().warnings, warning) > 0;
    });
  });
  return joined(own, "; and ");
}

std::string note_on(const Comparison& comparison, const Solver& solver) {
  const bool failed =
      std::ranges::any_of(solver.records, [](const Record& x) { return !x.failures.empty(); });
  std::vector parts{why_dashes(solver), own_warnings(comparison, solver)};
  std::erase(parts, "");
  return (failed ? "A CHECK FAILED. " : "") + joined(parts, ". And ");
}

/// The default M has a spare block only under the policy theorem.
em::Parameters parameters_under(const Comparison& comparison, Policy policy) {
  Request request = comparison.solvers.front().request;
  request.io.policy = policy;
  return request.io_parameters();
}

std::string memory_in(const Comparison& comparison) {
  const std::optional<Policy> policy = main_policy(comparison);
  if (!policy) return "";
  const auto [memory, block] = parameters_under(comparison, *policy);
  std::string text =
      fmt::format("M = {} words, B = {}; the bounds and ratios are under the policy {}", memory,
                  block, name_of(*policy));
  for (const Policy other : comparison.policies) {
    if (const tcu::Index own = parameters_under(comparison, other).memory; own != memory)
      text += fmt::format("; {} has M = {}", name_of(other), own);
  }
  return text;
}

/// A record that stands for all: it has their instance, and is verified only if every one is.
Record summary_of(const Comparison& comparison) {
  Record all = any_record(comparison);
  all.request.algorithm = "every solver of " + all.problem.name;
  all.request.via.clear();
  all.settings.clear();
  all.failures = comparison.failures();
  for (const Solver& solver : comparison.solvers) {
    for (const Record& record : solver.records) {
      if (record.verified == true || all.verified == false) continue;
      all.verified = record.verified;
      all.warnings = record.warnings;
    }
  }
  return all;
}

/// The counts come from the run that the ratios are about, or from one on the TCUs alone.
Table with_added_counts(Table table, const Comparison& comparison) {
  std::vector<std::vector<Section>> sections;
  for (const Solver& solver : comparison.solvers) {
    const Record* const first = solver.records.empty() ? nullptr : &solver.records.front();
    const bool fits =
        first != nullptr && (!first->on_em || first->request.io.policy == main_policy(comparison));
    sections.push_back(fits ? first->sections() : std::vector<Section>());
  }
  detail::append_added_counts(table, sections, dash);
  return table;
}

bool any_has(const std::vector<Standing>& standings, auto Standing::*count) {
  return std::ranges::any_of(standings, [&](const Standing& x) { return (x.*count).has_value(); });
}

/// Sentences on the columns that need them, and on what makes a row no fair match for another.
std::string ratio_meanings(const Comparison& comparison, const std::vector<Standing>& standings) {
  std::vector<std::string> sentences;
  if (any_has(standings, &Standing::time)) {
    sentences.push_back(
        fmt::format("Each bound is that of the solver's own class, and the time is the {} time.",
                    any_has(standings, &Standing::weak_time) ? "weak" : "TCU"));
  }
  if (any_has(standings, &Standing::is_best))
    sentences.emplace_back(
        "A solver is best unless another is as good in both time and I/Os, and better in one.");
  if (any_has(standings, &Standing::plain_cpu)) {
    sentences.emplace_back(
        "The gain is the time of a plain CPU, which does the native's arithmetic without its "
        "copies, over the solver's TCU time.");
  }
  if (any_has(standings, &Standing::native_ios))
    sentences.emplace_back("The loss is the solver's I/Os over the native's.");
  std::ranges::move(detail::other_methods_in(comparison), std::back_inserter(sentences));
  return joined(sentences, " ");
}

enum class Layout { for_text, for_a_page, for_scripts };

Table solver_table(const Comparison& comparison, Layout layout) {
  constexpr auto number = Table::Kind::number;
  const Request& request = comparison.solvers.front().request;
  const std::optional<Policy> policy = main_policy(comparison);
  const std::vector<Standing> standings = detail::standings_of(comparison);
  Table table{.columns = {},
              .rows = std::vector<std::vector<std::string>>(standings.size()),
              .caption = fmt::format("{} {}",
                                     detail::caption(summary_of(comparison), memory_in(comparison)),
                                     ratio_meanings(comparison, standings))};
  const auto add_column = [&](bool wanted, const Table::Column& column, const auto& cell_of) {
    if (!wanted) return;
    table.columns.push_back(column);
    for (std::size_t k = 0; k < table.rows.size(); ++k) table.rows[k].push_back(cell_of(k));
  };
  const auto add_count = [&](bool wanted, const char* title, const char* unit,
                             Measured Standing::*count) {
    add_column(wanted, {title, number, unit},
               [&](std::size_t k) { return count_cell(standings[k].*count); });
  };
  const auto add_ratio = [&](bool wanted, const char* title, Measured Standing::*x,
                             Measured Standing::*y) {
    add_column(wanted, {title, number},
               [&](std::size_t k) { return ratio_cell(standings[k].*x, standings[k].*y); });
  };
  const auto add_time_and_best = [&] {
    add_count(any_has(standings, &Standing::time), "time bound", "steps", &Standing::time_bound);
    add_ratio(any_has(standings, &Standing::time), "time/bound", &Standing::time,
              &Standing::time_bound);
    add_column(any_has(standings, &Standing::is_best), {"best"}, [&](std::size_t k) {
      return !standings[k].is_best ? dash : standings[k].is_best == true ? "yes" : "no";
    });
  };

  add_column(true, {"solver"},
             [&](std::size_t k) { return detail::route_of(comparison.solvers[k].request); });
  add_count(request.machines.tcu, "TCU time", "steps", &Standing::tcu_time);
  add_count(request.machines.weak, "weak time", "steps", &Standing::weak_time);
  for (const Policy each : comparison.policies) {
    add_column(true, {"I/Os", number, std::string(name_of(each))},
               [&](std::size_t k) { return count_cell(ios_under(comparison.solvers[k], each)); });
  }
  add_count(policy.has_value(), "lower bound", "I/Os", &Standing::io_bound);
  add_ratio(policy.has_value(), "I/Os/bound", &Standing::ios, &Standing::io_bound);
  // Scripts may take the released columns by position, so for them every newer one comes later.
  const bool for_scripts = layout == Layout::for_scripts;
  if (!for_scripts) add_time_and_best();
  add_ratio(any_has(standings, &Standing::plain_cpu), "gain", &Standing::plain_cpu,
            &Standing::tcu_time);
  add_ratio(any_has(standings, &Standing::native_ios), "loss", &Standing::ios,
            &Standing::native_ios);
  add_column(layout != Layout::for_text, {"note"},
             [&](std::size_t k) { return note_on(comparison, comparison.solvers[k]); });
  const em::Parameters io = parameters_under(comparison, policy.value_or(request.io.policy));
  add_column(for_scripts, {"M", number}, [&](std::size_t) { return with_commas(io.memory); });
  add_column(for_scripts, {"B", number}, [&](std::size_t) { return with_commas(io.block); });
  add_column(for_scripts, {"ratios under"},
             [&](std::size_t) { return policy ? std::string(name_of(*policy)) : ""; });
  if (for_scripts) add_time_and_best();
  add_column(policy.has_value(), {"bound from"}, [&](std::size_t k) {
    const Record* const record = comparison.solvers[k].under(*policy);
    return record != nullptr ? record->source_of(record->lower_bounds.front()) : dash;
  });
  return with_added_counts(table, comparison);
}

}  // namespace

Table table_of(const Comparison& comparison) {
  return solver_table(comparison, Layout::for_a_page);
}

Table with_context(const Comparison& comparison) {
  Request request = any_record(comparison).request;
  request.algorithm = any_record(comparison).problem.name;
  request.via.clear();
  Table table = detail::in_context(solver_table(comparison, Layout::for_scripts), request);
  table.columns.front().title = "problem";
  return table;
}

std::string to_text(const Comparison& comparison) {
  const Record all = summary_of(comparison);
  std::string text = detail::labelled("problem", all.problem.name + ": " + all.problem.summary) +
                     detail::instance_heading(all, memory_in(comparison)) + '\n' +
                     to_text(solver_table(comparison, Layout::for_text)) + '\n';
  if (const std::string meanings = ratio_meanings(comparison, detail::standings_of(comparison));
      !meanings.empty())
    text += detail::labelled("ratios", meanings);
  for (const Solver& solver : comparison.solvers) {
    if (solver.records.empty()) continue;
    if (const std::string warnings = own_warnings(comparison, solver); !warnings.empty())
      text += detail::labelled("warning", detail::route_of(solver.request) + ": " + warnings);
    if (const auto& why = solver.records.front().certificate_skipped)
      text += detail::labelled("certificate", detail::route_of(solver.request) + ": " + *why);
  }
  for (const std::string& refusal : refusals_in(comparison))
    text += detail::labelled("not run", refusal);
  for (const std::string& failure : all.failures) text += detail::labelled("FAILED", failure);
  if (!all.failures.empty()) return text;
  const bool whole_chain =
      main_policy(comparison) && all.request.machines.weak && all.request.io.block == 1;
  return text + detail::labelled("check",
                                 whole_chain
                                     ? "For each solver, lower bound ≤ I/Os ≤ 4 × weak time: holds"
                                     : "Every check that these machines allow: holds");
}

std::string explained(const Comparison& comparison) {
  std::string text = to_text(comparison);
  for (const Solver& solver : comparison.solvers) {
    if (!solver.records.empty()) text += "\n\n" + explained(solver.records.front());
  }
  return text;
}

std::string to_json(const Comparison& comparison) {
  std::string lines;
  for (const Solver& solver : comparison.solvers) {
    for (const Record& record : solver.records) lines += to_json(record);
  }
  return lines;
}

std::vector<std::string> refusals_in(const Comparison& comparison) {
  std::vector<std::string> sentences;
  for (const Solver& solver : comparison.solvers) {
    if (const std::string why = why_dashes(solver); !why.empty())
      sentences.push_back(fmt::format("{}: {}", detail::route_of(solver.request), why));
  }
  return sentences;
}

}  // namespace tandem::experiments
