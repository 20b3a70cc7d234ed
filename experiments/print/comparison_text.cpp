#include <tandem/experiments/print/comparison_text.hpp>
#include <tandem/experiments/print/heading.hpp>
#include <tandem/experiments/print/record_json.hpp>
#include <tandem/experiments/print/section_tables.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

using Solver = Comparison::Solver;
using Measured = std::optional<tcu::Count>;

constexpr const char* dash = "–";
constexpr const char* source_title = "bound from";
constexpr const char* ratio_meanings =
    "The gain is the time of a plain CPU, which runs the native for this M and pays for its "
    "copies, "
    "over the solver's TCU time. The loss is the solver's I/Os over the native's.";

std::string count_cell(Measured count) { return count ? with_commas(*count) : dash; }

std::string ratio_cell(Measured x, Measured y) {
  return x && y > 0 ? with_decimals(static_cast<double>(*x) / static_cast<double>(*y), 2) : dash;
}

Measured time_on(const Solver& solver, std::optional<Measurement<tcu::Cost>> Record::*machine) {
  if (solver.records.empty() || !(solver.records.front().*machine)) return std::nullopt;
  return (solver.records.front().*machine)->total.time();
}

Measured ios_under(const Solver& solver, Policy policy) {
  const Record* const record = solver.under(policy);
  return record != nullptr ? Measured(record->on_em->total.ios()) : std::nullopt;
}

const Record& any_record(const Comparison& comparison) {
  const auto ran = [](const Solver& solver) { return !solver.records.empty(); };
  return std::ranges::find_if(comparison.solvers, ran)->records.front();
}

/// The one that the ratios are about: the first under which any solver ran.
std::optional<Policy> main_policy(const Comparison& comparison) {
  for (const Policy policy : comparison.policies) {
    if (std::ranges::any_of(comparison.solvers,
                            [&](const Solver& x) { return x.under(policy) != nullptr; }))
      return policy;
  }
  return std::nullopt;
}

/// The least of a count among the natives that passed their checks.
template <class CountOf>
Measured best_native(const Comparison& comparison, const CountOf& count_of) {
  Measured best;
  for (const Solver& solver : comparison.solvers) {
    if (solver.records.empty() || !solver.records.front().native ||
        !solver.records.front().failures.empty())
      continue;
    if (const Measured count = count_of(solver); count && (!best || count < best)) best = count;
  }
  return best;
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

std::string note_on(const Solver& solver) {
  const bool failed =
      std::ranges::any_of(solver.records, [](const Record& x) { return !x.failures.empty(); });
  return (failed ? "A CHECK FAILED. " : "") + why_dashes(solver);
}

std::string memory_in(const Comparison& comparison) {
  const std::optional<Policy> policy = main_policy(comparison);
  if (!policy) return "";
  const auto [memory, block] = comparison.solvers.front().request.io_parameters();
  return fmt::format("M = {} words, B = {}; the bounds and ratios are under the policy {}", memory,
                     block, name_of(*policy));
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

Table solver_table(const Comparison& comparison) {
  constexpr auto number = Table::Kind::number;
  const Machines& machines = comparison.solvers.front().request.machines;
  const std::optional<Policy> policy = main_policy(comparison);
  const Measured plain_cpu = best_native(comparison, [](const Solver& x) {
    const auto& measured = x.records.front().on_tcu;
    return measured && measured->total.calls == 0 ? Measured(measured->total.time()) : std::nullopt;
  });
  const auto ios_of = [&](const Solver& x) {
    return policy ? ios_under(x, *policy) : std::nullopt;
  };
  const auto bound_of = [&](const Solver& x) {
    return ios_of(x) ? Measured(x.under(*policy)->transfer.lower_bound) : std::nullopt;
  };
  const Measured native_ios = best_native(comparison, ios_of);

  Table table{.columns = {},
              .rows = std::vector<std::vector<std::string>>(comparison.solvers.size()),
              .caption = detail::caption(summary_of(comparison), memory_in(comparison))};
  const auto add_column = [&](bool wanted, const Table::Column& column, const auto& cell_of) {
    if (!wanted) return;
    table.columns.push_back(column);
    for (std::size_t k = 0; k < table.rows.size(); ++k)
      table.rows[k].push_back(cell_of(comparison.solvers[k]));
  };
  add_column(true, {"solver"}, [](const Solver& x) { return detail::route_of(x.request); });
  add_column(machines.tcu, {"TCU time", number, "steps"},
             [](const Solver& x) { return count_cell(time_on(x, &Record::on_tcu)); });
  add_column(machines.weak, {"weak time", number, "steps"},
             [](const Solver& x) { return count_cell(time_on(x, &Record::on_weak)); });
  for (const Policy each : comparison.policies) {
    add_column(true, {"I/Os", number, std::string(name_of(each))},
               [&](const Solver& x) { return count_cell(ios_under(x, each)); });
  }
  add_column(policy.has_value(), {"lower bound", number, "I/Os"},
             [&](const Solver& x) { return count_cell(bound_of(x)); });
  add_column(policy.has_value(), {"I/Os/bound", number},
             [&](const Solver& x) { return ratio_cell(ios_of(x), bound_of(x)); });
  add_column(plain_cpu.has_value(), {"gain", number},
             [&](const Solver& x) { return ratio_cell(plain_cpu, time_on(x, &Record::on_tcu)); });
  add_column(native_ios.has_value(), {"loss", number},
             [&](const Solver& x) { return ratio_cell(ios_of(x), native_ios); });
  add_column(true, {"note"}, note_on);
  add_column(policy.has_value(), {source_title}, [&](const Solver& x) {
    const Record* const record = x.under(*policy);
    return record != nullptr ? record->source_of(record->lower_bounds.front()) : dash;
  });
  if (plain_cpu || native_ios) table.caption += fmt::format(" {}", ratio_meanings);
  return table;
}

}  // namespace

Table table_of(const Comparison& comparison) {
  return with_added_counts(solver_table(comparison), comparison);
}

Table with_context(const Comparison& comparison) {
  Request request = any_record(comparison).request;
  request.algorithm = any_record(comparison).problem.name;
  request.via.clear();
  Table table = detail::in_context(solver_table(comparison), request);
  table.columns.front().title = "problem";
  const auto [memory, block] = comparison.solvers.front().request.io_parameters();
  const std::optional<Policy> policy = main_policy(comparison);
  // Scripts may take the released columns by position, so the bound's source stays last.
  const int after = policy ? 1 : 0;
  table.columns.insert(table.columns.end() - after,
                       {{"M", Table::Kind::number}, {"B", Table::Kind::number}, {"ratios under"}});
  for (auto& row : table.rows) {
    row.insert(row.end() - after, {with_commas(memory), with_commas(block),
                                   policy ? std::string(name_of(*policy)) : ""});
  }
  return with_added_counts(table, comparison);
}

std::string to_text(const Comparison& comparison) {
  const Record all = summary_of(comparison);
  Table table = solver_table(comparison);
  // The notes are too long for a column.
  for (auto& row : table.rows) row.end()[main_policy(comparison) ? -2 : -1].clear();
  std::string text = detail::labelled("problem", all.problem.name + ": " + all.problem.summary) +
                     detail::instance_heading(all, memory_in(comparison)) + '\n' +
                     to_text(with_added_counts(table, comparison)) + '\n';
  if (table.caption.ends_with(ratio_meanings)) text += detail::labelled("ratios", ratio_meanings);
  for (const Solver& solver : comparison.solvers) {
    if (solver.records.empty()) continue;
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
