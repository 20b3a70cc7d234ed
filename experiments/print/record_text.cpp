#include <tandem/experiments/print/heading.hpp>
#include <tandem/experiments/print/record_text.hpp>
#include <tandem/experiments/print/section_tables.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

constexpr auto number = Table::Kind::number;

std::string memory_of(const Record& record) {
  if (!record.on_em) return "";
  const IoOptions& io = record.request.io;
  return fmt::format("M = {} words (peak {}), B = {}, policy {}{}", record.on_em->parameters.memory,
                     record.on_em->peak_words, io.block, name_of(io.policy),
                     io.disk ? ", on disk in " + *io.disk : "");
}

std::string paging_of(const Curve& curve) {
  return fmt::format("B = {}, policy lru", curve.record.request.io.block);
}

std::string failures_of(const Record& record) {
  std::string text;
  for (const std::string& failure : record.failures) text += detail::labelled("FAILED", failure);
  return text;
}

/// The best lower bound on the cost of each machine that ran.
std::string bound_table(const Record& record) {
  Table table{{{"machine"}, {"lower bound", number}, {"cost/bound", number}, {"source"}, {"proof"}},
              {}};
  const auto add = [&](const char* machine, tcu::Count cost, tcu::Count bound,
                       const std::string& source, reductions::Proof proof) {
    table.rows.push_back({machine, with_commas(bound), bound > 0 ? ratio_text(cost, bound) : "–",
                          source, std::string(name_of(proof))});
  };
  if (const auto bound = record.tcu_lower_bound(); record.on_tcu)
    add("TCU", record.on_tcu->total.time(), bound.time, bound.source, bound.proof);
  if (const auto bound = record.time_lower_bound(); record.on_weak)
    add("weak TCU", record.on_weak->total.time(), bound.time, bound.source, bound.proof);
  if (const auto& bound = record.lower_bounds.front(); record.on_em)
    add("I/O", record.on_em->total.ios(), bound.ios, record.source_of(bound), bound.proof);
  // One unbroken rule sets it apart from the costs above it.
  std::string text = to_text(table);
  const std::size_t rule = text.find('\n') + 1;
  const std::size_t length = text.find('\n', rule) - rule;
  return text.replace(rule, length, length, '-');
}

}  // namespace

Table table_of(const Record& record) {
  Table table = detail::cost_table(record);
  table.caption = detail::caption(record, memory_of(record));
  return table;
}

std::string to_text(const Record& record) {
  return detail::heading(record, memory_of(record)) + '\n' +
         to_text(detail::cost_table(record, false)) + '\n' + bound_table(record) + '\n' +
         detail::sentences_of(record, false, &Section::Check::brief) + failures_of(record) +
         "\nBounds cover this algorithm's class; see --explain.\n";
}

std::string explained(const Record& record) {
  return detail::heading(record, memory_of(record)) + '\n' + to_text(table_of(record)) + '\n' +
         detail::sentences_of(record, false) + failures_of(record);
}

Table table_of(const Curve& curve) {
  Table table;
  table.columns = {{"M", number}, {"misses", number}, {"lower bound", number}, {"source"}};
  for (const CurvePoint& point : curve.points) {
    table.rows.push_back({with_commas(point.memory), with_commas(point.misses),
                          with_commas(point.lower_bound.ios),
                          curve.record.source_of(point.lower_bound)});
  }
  table.caption = detail::caption(curve.record, paging_of(curve));
  return table;
}

Table with_context(const Record& record) {
  return detail::in_context(table_of(record), record.request);
}
Table with_context(const Curve& curve) {
  return detail::in_context(table_of(curve), curve.record.request);
}

std::string to_text(const Curve& curve) {
  const Record& record = curve.record;
  const bool holds =
      std::all_of(curve.points.begin(), curve.points.end(), std::mem_fn(&CurvePoint::holds));
  return detail::heading(record, paging_of(curve)) +
         detail::labelled(
             "trace", fmt::format("{} accesses; a call needs M ≥ {} words",
                                  with_commas(curve.accesses), with_commas(curve.least_memory))) +
         '\n' + to_text(table_of(curve)) + '\n' +
         (record.certificate_skipped ? detail::labelled("certificate", *record.certificate_skipped)
                                     : "") +
         detail::labelled("check",
                          fmt::format("The bound is on I/Os, and a miss leads to at most one read "
                                      "and one write. So at each M, lower bound ≤ 2 × misses: {}",
                                      holds ? "holds" : "VIOLATED")) +
         failures_of(record);
}

}  // namespace tandem::experiments
