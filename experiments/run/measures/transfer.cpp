// Theorem 12, with its forms for tall calls and for P units, and the direct bound beside it.
#include <tandem/experiments/run/measures/standard.hpp>

namespace tandem::experiments::detail {
namespace {

using reductions::implied_weak_time;
using reductions::LowerBound;

bool has_theorems_memory(const Record& record) {
  const auto [memory, block] = record.request.io_parameters();
  return memory == record.request.theorem_parameters().memory && block == 1;
}

std::string transfer_sentence(const Record& record) {
  const LowerBound& bound = record.theorem_bounds.front();
  const tcu::Count time = implied_weak_time(bound.ios);
  std::string text = fmt::format(
      "Every {} needs at least {} I/Os here{}, so by Theorem 12 it needs at least {} steps on the "
      "weak TCU",
      bound.covers, with_commas(bound.ios),
      has_theorems_memory(record) ? "" : " at M = 3m and B = 1", with_commas(time));
  if (const auto taken = record.transfer.weak_time) {
    text += "; this run took " + with_commas(*taken);
    if (time > 0) text += fmt::format(", {} that", times(*taken, time));
  }
  return text + '.';
}

std::string direct_sentence(const Record& record) {
  const reductions::TimeLowerBound& direct = *record.direct_bound;
  const tcu::Count transferred = implied_weak_time(record.theorem_bounds.front().ios);
  std::string text = fmt::format("Its products alone take at least {} steps on the weak TCU: {}.",
                                 with_commas(direct.time), direct.formula);
  if (const auto taken = record.transfer.weak_time; taken && direct.time > 0) {
    text += fmt::format(" This run took {} that: {}.", times(*taken, direct.time),
                        verdict_word(direct.time <= *taken));
  }
  return text + (direct.time == transferred  ? " The transfer gives the same."
                 : direct.time > transferred ? " This is tighter than the transfer."
                                             : " The transfer is tighter.");
}

Section transfer_section(const Record& record) {
  const reductions::Transfer& transfer = record.transfer;
  const LowerBound& bound = record.lower_bounds.front();
  const tcu::Count time = implied_weak_time(transfer.theorem_bound);
  Json json{{"lower_bound", transfer.lower_bound},
            {"source", bound.source},
            {"formula", bound.formula},
            {"covers", bound.covers},
            {"implied_weak_time", time},
            {"holds", or_null(transfer.holds())}};
  if (transfer.parallel_time) json["implied_parallel_time"] = transfer.implied_parallel_time();
  return {.checks = {{"transfer", transfer_sentence(record)}},
          .rows = {bound_row("transfer", time, "steps", "Theorem 12")},
          .place = "/transfer",
          .json = dumped(json)};
}

Json time_bound_json(const reductions::TimeLowerBound& bound, std::optional<tcu::Count> weak_time) {
  return {{"time", bound.time},
          {"source", bound.source},
          {"formula", bound.formula},
          {"covers", bound.covers},
          {"ratio", ratio_of(weak_time, bound.time)},
          {"holds", weak_time ? Json(bound.time <= *weak_time) : Json()}};
}

Section time_bound_section(const Record& record) {
  const std::optional<tcu::Count> taken = record.transfer.weak_time;
  const auto& direct = record.direct_bound;
  Json json = time_bound_json(record.time_lower_bound(), taken);
  json["direct"] = direct ? time_bound_json(*direct, taken) : Json();
  json["transferred"] =
      time_bound_json(reductions::transferred(record.theorem_bounds.front()), taken);
  Section section{.place = "/time_lower_bound", .json = dumped(json)};
  if (!direct) return section;
  section.rows = {bound_row("direct bound", direct->time, "steps", direct->source)};
  section.checks = {{"direct bound", direct_sentence(record)}};
  if (!taken || direct->time <= *taken) return section;
  section.checks[0].failure = fmt::format(
      "the weak time of {} steps is below the {} that the products of every {} take: the run does "
      "not form them all, or forms them round the machine, or breaks the hypothesis that a word "
      "holds one operand or one partial sum",
      with_commas(*taken), with_commas(direct->time), direct->covers);
  return section;
}

Section tall_section(const Record& record) {
  if (!record.tall_transfer) return {};
  const reductions::TallTransfer& tall = *record.tall_transfer;
  Section::Check check{
      "tall calls",
      fmt::format("With B kept in M = {} words, the TCU itself is simulated for any ℓ. Lower bound "
                  "{} ≤ I/Os {} ≤ {} × unit time + 4 × CPU time: {}",
                  with_commas(tall.memory), with_commas(tall.lower_bound), with_commas(tall.ios),
                  tall.ios_per_unit_step, verdict_word(tall.holds()))};
  // A bound that does not cover the run is reported once.
  if (!tall.holds() && record.transfer.holds() != false) {
    check.failure = fmt::format(
        "the {} I/Os of the simulation of tall calls are not between the lower bound of {} at M = "
        "{} "
        "and {} × unit time + 4 × CPU time: {}",
        with_commas(tall.ios), with_commas(tall.lower_bound), tall.memory, tall.ios_per_unit_step,
        causes_of_a_breach);
  }
  return {.checks = {check},
          .place = "/tall_transfer",
          .json = dumped({{"memory", tall.memory},
                          {"lower_bound", tall.lower_bound},
                          {"ios", tall.ios},
                          {"implied_time", implied_weak_time(tall.lower_bound)},
                          {"holds", tall.holds()}})};
}

std::string parallel_sentence(const Record& record) {
  if (!record.request.parameters.units || (!record.on_tcu && !record.on_weak)) return "";
  const tcu::Cost& cost = (record.on_tcu ? record.on_tcu : record.on_weak)->total;
  std::string text = fmt::format(
      "With {} units the {}TCU is {:.2f} times as fast as with one; {} of its steps are serial.",
      with_commas(*record.request.parameters.units), record.on_tcu ? "" : "weak ",
      static_cast<double>(cost.time()) /
          static_cast<double>(std::max<tcu::Count>(cost.parallel_time, 1)),
      with_commas(cost.serial_time));
  if (const reductions::Transfer& transfer = record.transfer; transfer.parallel_time) {
    text += fmt::format(" Lower bound/(4P) {} ≤ weak parallel time {}: {}",
                        with_commas(transfer.implied_parallel_time()),
                        with_commas(*transfer.parallel_time),
                        verdict_word(transfer.parallel_time_reaches_bound()));
  }
  return text;
}

std::string check_sentence(const Record& record) {
  const reductions::Transfer& transfer = record.transfer;
  if (!transfer.holds()) return "Not made: it needs weak or em among --machines.";
  const std::string four_times = " ≤ 4 × weak time " + with_commas(transfer.weak_time.value_or(0));
  std::vector<std::string> chains;
  if (transfer.ios) {
    chains.push_back(fmt::format("lower bound {} ≤ I/Os {}{}", with_commas(transfer.lower_bound),
                                 with_commas(*transfer.ios),
                                 transfer.time_covers_ios().has_value() ? four_times : ""));
  }
  if (transfer.weak_time && !(transfer.ios && has_theorems_memory(record))) {
    chains.push_back(fmt::format("lower bound {}{}{}",
                                 transfer.ios ? "at M = 3m and B = 1 of " : "",
                                 with_commas(transfer.theorem_bound), four_times));
  }
  return fmt::format("{}: {}", fmt::join(chains, ", and "), verdict_word(*transfer.holds()));
}

std::string breach_of_the_chain(const Record& record) {
  const reductions::Transfer& transfer = record.transfer;
  const auto below = [](const std::vector<LowerBound>& bounds) {
    return fmt::format("below the lower bound of {} I/Os ({}): {}", with_commas(bounds.front().ios),
                       bounds.front().source, causes_of_a_breach);
  };
  const std::string ios = with_commas(transfer.ios.value_or(0));
  const std::string time = with_commas(transfer.weak_time.value_or(0));
  if (transfer.ios_reach_bound() == false)
    return fmt::format("{} I/Os are {}", ios, below(record.lower_bounds));
  if (transfer.time_covers_ios() == false)
    return fmt::format("{} I/Os are more than 4 × the weak time of {} steps", ios, time);
  if (transfer.time_reaches_bound() == false)
    return fmt::format("4 × the weak time of {} steps is {}", time, below(record.theorem_bounds));
  return transfer.parallel_time_reaches_bound()
             ? ""
             : "4P × the parallel time is " + below(record.theorem_bounds);
}

Section chain_section(const Record& record) {
  return {.checks = {{"parallel", parallel_sentence(record)},
                     {"check", check_sentence(record), breach_of_the_chain(record)}}};
}

}  // namespace

std::vector<Measure> transfer_measures() {
  return {standard_measure("transfer", transfer_section),
          standard_measure("time-lower-bound", time_bound_section),
          standard_measure("tall-calls", tall_section), standard_measure("chain", chain_section)};
}

}  // namespace tandem::experiments::detail
