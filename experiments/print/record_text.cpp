#include <tandem/experiments/print/bound_sentences.hpp>
#include <tandem/experiments/print/heading.hpp>
#include <tandem/experiments/print/record_text.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

constexpr auto number = Table::Kind::number;

/// A row of the cost table, in the order of its columns.
struct Row {
  std::string machine{}, phase{}, calls{}, unit_time{}, cpu_time{}, cycles{}, misses{}, reads{},
      writes{}, cost{}, unit{}, parallel{}, source{};
};

void add(Table& table, const Row& row) {
  table.rows.push_back({row.machine, row.phase, row.calls, row.unit_time, row.cpu_time, row.cycles,
                        row.misses, row.reads, row.writes, row.cost, row.unit});
  if (table.columns.size() > table.rows.back().size() + 1)
    table.rows.back().push_back(row.parallel);
  table.rows.back().push_back(row.source);
}

Row row_of(const tcu::Cost& cost, const tcu::Cost& /*total*/) {
  return {.calls = with_commas(cost.calls),
          .unit_time = with_commas(cost.unit_time),
          .cpu_time = with_commas(cost.cpu_time),
          .cycles = cost.cycles > 0 ? with_commas(cost.cycles) : "",
          .cost = with_commas(cost.time()),
          .unit = "steps",
          .parallel = with_commas(cost.parallel_time)};
}

Row row_of(const em::Cost& cost, const em::Cost& total) {
  return {.misses = total.misses > 0 ? with_commas(cost.misses) : "",
          .reads = with_commas(cost.reads),
          .writes = with_commas(cost.writes),
          .cost = with_commas(cost.ios()),
          .unit = "I/Os"};
}

template <class Cost>
void add_machine(Table& table, const char* name, const Measurement<Cost>& measured) {
  const auto add_row = [&](const std::string& phase, const Cost& cost) {
    Row row = row_of(cost, measured.total);
    row.machine = name;
    row.phase = phase;
    add(table, row);
  };
  const auto& phases = measured.phases;
  const bool named = std::any_of(phases.begin(), phases.end(),
                                 [](const auto& phase) { return !phase.name.empty(); });
  if (named) {
    for (const auto& phase : phases) add_row(phase.name.empty() ? "other" : phase.name, phase.cost);
  }
  add_row(named ? "total" : "", measured.total);
  if (named) table.part();
}

void add_volume(Table& table, const char* name, const em::Volume& volume) {
  add(table, {.machine = name,
              .reads = with_commas(volume.read),
              .writes = with_commas(volume.written),
              .cost = with_commas(tcu::exact_sum(volume.read, volume.written)),
              .unit = "bytes"});
}

void add_bounds(Table& table, const Record& record) {
  const auto add_bound = [&](const char* name, const std::string& value, const char* unit,
                             const std::string& source) {
    add(table, {.machine = name, .cost = value, .unit = unit, .source = source});
  };
  for (const TimeBound& bound : record.time_bounds) {
    add_bound(
        detail::label_of(bound),
        bound.applies ? with_decimals(bound.value(record.request.parameters.latency), 0) : "n/a",
        "steps", bound.source);
  }
  if (const auto& bounds = record.unit_bounds) {
    add(table, {.machine = "unit's bounds",
                .calls = with_commas(bounds->calls),
                .unit_time = with_commas(bounds->unit_time),
                .source = "direct count"});
  }
  if (const auto* const bound = detail::growth_bound(record.lower_bounds)) {
    add_bound("growth bound", with_commas(bound->ios), "I/Os", bound->source);
  }
  add_bound("lower bound", with_commas(record.lower_bounds.front().ios), "I/Os",
            record.source_of(record.lower_bounds.front()));
  for (const ReductionRecord& reduction : record.reductions) {
    if (!reduction.carried) continue;
    add(table, {.machine = "carried to",
                .phase = reduction.to,
                .cost = with_commas(reduction.carried->ios),
                .unit = "I/Os",
                .source = reduction.carried->source});
  }
  add_bound("transfer", with_commas(reductions::implied_weak_time(record.transfer.theorem_bound)),
            "steps", "Theorem 12");
  if (const auto& bound = record.direct_bound)
    add_bound("direct bound", with_commas(bound->time), "steps", bound->source);
}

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

}  // namespace

Table table_of(const Record& record) {
  Table table;
  table.columns = {{"machine", Table::Kind::group},
                   {"phase"},
                   {"calls", number},
                   {"unit time", number},
                   {"CPU time", number},
                   {"cycles", number},
                   {"misses", number},
                   {"reads", number},
                   {"writes", number},
                   {"cost", number},
                   {"unit"}};
  if (record.request.parameters.units) table.columns.push_back({"parallel time", number});
  table.columns.push_back({"source"});
  if (record.on_tcu) add_machine(table, "TCU", *record.on_tcu);
  if (record.on_weak) add_machine(table, "weak TCU", *record.on_weak);
  if (record.on_em) add_machine(table, "I/O", *record.on_em);
  if (record.on_em && record.on_em->disk) {
    add_volume(table, "words moved", record.on_em->disk->model);
    add_volume(table, "STXXL counted", record.on_em->disk->stxxl);
  }
  table.part();
  add_bounds(table, record);
  table.caption = detail::caption(record, memory_of(record));
  return table;
}

std::string to_text(const Record& record) {
  return detail::heading(record, memory_of(record)) + '\n' + to_text(table_of(record)) + '\n' +
         detail::bound_sentences(record) + failures_of(record);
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
