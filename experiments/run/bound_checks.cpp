#include <tandem/experiments/run/bound_checks.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

std::string named(const reductions::LowerBound& bound) {
  return fmt::format("the lower bound of {} I/Os ({})", with_commas(bound.ios), bound.source);
}

void check_transfer(Record& record) {
  reductions::Transfer& transfer = record.transfer;
  transfer = {.lower_bound = record.lower_bounds.front().ios,
              .block = record.request.io.block,
              .theorem_bound = record.theorem_bounds.front().ios};
  if (record.on_em) transfer.ios = record.on_em->total.ios();
  if (record.on_weak) transfer.weak_time = record.on_weak->total.time();
  if (const auto units = record.request.parameters.units; units && record.on_weak)
    std::tie(transfer.units, transfer.parallel_time) =
        std::pair(*units, record.on_weak->total.parallel_time);

  const std::string ios = with_commas(transfer.ios.value_or(0));
  const std::string time = with_commas(transfer.weak_time.value_or(0));
  if (transfer.ios_reach_bound() == false) {
    record.failures.push_back(fmt::format("{} I/Os are below {}: {}", ios,
                                          named(record.lower_bounds.front()), causes_of_a_breach));
  } else if (transfer.time_covers_ios() == false) {
    record.failures.push_back(
        fmt::format("{} I/Os are more than 4 × the weak time of {} steps", ios, time));
  } else if (transfer.time_reaches_bound() == false) {
    record.failures.push_back(fmt::format("4 × the weak time of {} steps is below {}: {}", time,
                                          named(record.theorem_bounds.front()),
                                          causes_of_a_breach));
  } else if (!transfer.parallel_time_reaches_bound()) {
    record.failures.push_back(fmt::format("4P × the parallel time is below {}: {}",
                                          named(record.theorem_bounds.front()),
                                          causes_of_a_breach));
  }
}

void check_tall_transfer(Record& record) {
  const auto& tall = record.tall_transfer;
  // A bound that does not cover the run has been reported once.
  if (!tall || tall->holds() || record.transfer.holds() == false) return;
  record.failures.push_back(fmt::format(
      "the {} I/Os of the simulation of tall calls are not between the lower bound of {} at M = {} "
      "and {} × unit time + 4 × CPU time: {}",
      with_commas(tall->ios), with_commas(tall->lower_bound), tall->memory, tall->ios_per_unit_step,
      causes_of_a_breach));
}

void check_direct_bound(Record& record) {
  if (!record.direct_bound || !record.on_weak) return;
  if (record.direct_bound->time <= record.on_weak->total.time()) return;
  record.failures.push_back(fmt::format(
      "the weak time of {} steps is below the {} that the products of every {} take: the run does "
      "not form them all, or forms them round the machine, or breaks the hypothesis that a word "
      "holds one operand or one partial sum",
      with_commas(record.on_weak->total.time()), with_commas(record.direct_bound->time),
      record.direct_bound->covers));
}

void check_slowdown(Record& record) {
  if (!record.on_tcu || !record.on_weak) return;
  const reductions::Slowdown slowdown{record.request.parameters, record.on_tcu->total.time(),
                                      record.on_weak->total.time()};
  record.slowdown = slowdown;
  if (slowdown.holds() != false) return;
  record.failures.push_back(
      fmt::format("the weak time of {} steps is more than 4 × the TCU time of {}, although ℓ ≤ m",
                  with_commas(slowdown.weak_time), with_commas(slowdown.tcu_time)));
}

void check_unit_bounds(Record& record) {
  if (record.meets_unit_bounds() != false) return;
  record.failures.push_back(fmt::format(
      "the run is below the {} calls or the {} steps of unit time that a classical product on the "
      "unit needs: it forms its products elsewhere, or not all of them, or breaks the hypothesis "
      "that a word holds one operand or one partial sum",
      with_commas(record.unit_bounds->calls), with_commas(record.unit_bounds->unit_time)));
}

void check_disk(Record& record) {
  if (!record.on_em || !record.on_em->disk) return;
  const auto [model, stxxl] = *record.on_em->disk;
  if (model == stxxl) return;
  record.failures.push_back(
      fmt::format("STXXL read {} bytes and wrote {}, but the words moved come to {} and {}",
                  with_commas(stxxl.read), with_commas(stxxl.written), with_commas(model.read),
                  with_commas(model.written)));
}

}  // namespace

void check_counts(Record& record) {
  check_transfer(record);
  check_tall_transfer(record);
  check_direct_bound(record);
  check_slowdown(record);
  check_unit_bounds(record);
  check_disk(record);
}

}  // namespace tandem::experiments::detail
