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
  if (const reductions::Transfer& run = record.transfer; run.is_simulated && run.block > 1) {
    text += fmt::format(
        ". With B = {} a step may cost {} transfers, so the bound at the run's M and B gives only "
        "{} steps",
        run.block, run.ios_per_step(),
        with_commas(tcu::ceil_div(run.lower_bound, run.ios_per_step())));
  }
  return text + '.';
}

Section transfer_section(const Record& record) {
  const reductions::Transfer& transfer = record.transfer;
  const LowerBound& bound = record.lower_bounds.front();
  const tcu::Count time = implied_weak_time(transfer.theorem_bound);
  Json json{{"lower_bound", transfer.lower_bound},
            {"source", bound.source},
            {"formula", bound.formula},
            {"covers", bound.covers},
            {"proof", name_of(bound.proof)},
            {"implied_weak_time", time},
            {"implied_proof", name_of(record.theorem_bounds.front().proof)},
            {"holds", or_null(transfer.holds())}};
  if (transfer.parallel_time) json["implied_parallel_time"] = transfer.implied_parallel_time();
  return {.checks = {{"transfer", transfer_sentence(record)}},
          .rows = {bound_row("transfer", time, "steps", "Theorem 12")},
          .place = "/transfer",
          .json = dumped(json)};
}

/// One TCU's time, beside its lower bounds.
struct BoundedTime {
  const char* machine;
  const char* label;
  const char* place;
  std::optional<tcu::Count> taken;
  std::optional<reductions::TimeLowerBound> direct;
  reductions::TimeLowerBound transferred;
  reductions::TimeLowerBound largest;
};

std::string direct_sentence(const BoundedTime& x) {
  const tcu::Count time = x.direct->time;
  std::string text = fmt::format("Its arithmetic alone takes at least {} steps on the {}: {}.",
                                 with_commas(time), x.machine, x.direct->formula);
  if (x.taken && time > 0)
    text += fmt::format(" This run took {} that: {}.", times(*x.taken, time),
                        verdict_word(time <= *x.taken));
  return text + (time == x.transferred.time  ? " The transfer gives the same."
                 : time > x.transferred.time ? " This is tighter than the transfer."
                                             : " The transfer is tighter.");
}

Section time_bound_section(const BoundedTime& x) {
  const auto json_of_bound = [&](const reductions::TimeLowerBound& bound) -> Json {
    return {{"time", bound.time},
            {"source", bound.source},
            {"formula", bound.formula},
            {"covers", bound.covers},
            {"proof", name_of(bound.proof)},
            {"ratio", ratio_of(x.taken, bound.time)},
            {"holds", x.taken ? Json(bound.time <= *x.taken) : Json()}};
  };
  Json json = json_of_bound(x.largest);
  json["direct"] = x.direct ? json_of_bound(*x.direct) : Json();
  json["transferred"] = json_of_bound(x.transferred);
  Section section{.place = x.place, .json = dumped(json)};
  if (!x.direct) return section;
  section.rows = {bound_row(x.label, x.direct->time, "steps", x.direct->source)};
  section.checks = {{x.label, direct_sentence(x)}};
  if (!x.taken || x.direct->time <= *x.taken) return section;
  section.checks[0].failure = fmt::format(
      "the {} time of {} steps is below the {} that the arithmetic of every {} takes: the run does "
      "not do it all, or does it round the machine, or breaks the hypothesis that a word holds one "
      "operand or one partial sum",
      std::string_view(x.machine) == "TCU" ? "TCU" : "weak", with_commas(*x.taken),
      with_commas(x.direct->time), x.direct->covers);
  return section;
}

Section weak_bound_section(const Record& x) {
  return time_bound_section({"weak TCU", "direct bound", "/time_lower_bound", x.transfer.weak_time,
                             x.direct_bound, reductions::transferred(x.theorem_bounds.front()),
                             x.time_lower_bound()});
}

Section tcu_bound_section(const Record& x) {
  Section section =
      time_bound_section({"TCU", "TCU's bound", "/tcu_lower_bound",
                          x.on_tcu ? std::optional(x.on_tcu->total.time()) : std::nullopt,
                          x.direct_tcu_bound, x.transferred_tcu_bound, x.tcu_lower_bound()});
  // A bound that does not cover the run is reported once.
  const bool is_reported =
      (x.tall_transfer && !x.tall_transfer->holds()) ||
      (x.direct_bound && x.on_weak && x.on_weak->total.time() < x.direct_bound->time);
  if (is_reported && !section.checks.empty()) section.checks[0].failure.clear();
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
                          {"proof", name_of(record.transferred_tcu_bound.proof)},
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
  const auto times_the_time = [&](tcu::Count factor) {
    return fmt::format(" ≤ {} × weak time {}", factor, with_commas(transfer.weak_time.value_or(0)));
  };
  std::vector<std::string> chains;
  if (transfer.ios) {
    chains.push_back(fmt::format(
        "lower bound {} ≤ I/Os {}{}", with_commas(transfer.lower_bound), with_commas(*transfer.ios),
        transfer.time_covers_ios().has_value() ? times_the_time(transfer.ios_per_step()) : ""));
  }
  if (transfer.weak_time && !(transfer.ios && has_theorems_memory(record))) {
    chains.push_back(fmt::format(
        "lower bound {}{}{}", transfer.ios ? "at M = 3m and B = 1 of " : "",
        with_commas(transfer.theorem_bound), times_the_time(reductions::ios_per_time_step)));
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
    return fmt::format("{} I/Os are more than {} × the weak time of {} steps", ios,
                       transfer.ios_per_step(), time);
  if (transfer.time_reaches_bound() == false)
    return fmt::format("4 × the weak time of {} steps is {}", time, below(record.theorem_bounds));
  return transfer.parallel_time_reaches_bound()
             ? ""
             : "4P × the parallel time is " + below(record.theorem_bounds);
}

/// The bounds that the text shows, by how they are proved.
std::string proof_sentence(const Record& record) {
  using reductions::Proof;
  std::map<Proof, std::vector<std::string_view>> bounds;
  bounds[record.lower_bounds.front().proof].emplace_back("lower bound");
  bounds[record.theorem_bounds.front().proof].emplace_back("transfer");
  if (record.direct_bound) bounds[record.direct_bound->proof].emplace_back("direct bound");
  if (record.direct_tcu_bound) bounds[record.direct_tcu_bound->proof].emplace_back("TCU's bound");
  if (record.tall_transfer) bounds[record.transferred_tcu_bound.proof].emplace_back("tall calls");
  if (record.unit_bounds) bounds[Proof::paper].emplace_back("unit's bounds");
  if (record.transfer.parallel_time) bounds[Proof::paper].emplace_back("parallel");
  std::string text;
  for (const auto& [proof, words] :
       {std::pair(Proof::machine_checked, "Machine-checked"), std::pair(Proof::paper, "On paper"),
        std::pair(Proof::published, "Published")}) {
    if (bounds.contains(proof))
      text += fmt::format("{}: {}. ", words, fmt::join(bounds[proof], ", "));
  }
  return text + "That this run lies in the class of each bound is not proved.";
}

Section chain_section(const Record& record) {
  Section::Check chain{"check", check_sentence(record), breach_of_the_chain(record)};
  // A run has one verdict, so this one does not say "holds" above the failure of another check.
  if (record.failures.empty() || !chain.failure.empty()) chain.brief = chain.sentence;
  if (record.failures.empty() && !record.on_em && (record.on_weak || record.on_tcu)) {
    const tcu::Count time = (record.on_weak ? record.on_weak : record.on_tcu)->total.time();
    const tcu::Count bound =
        (record.on_weak ? record.time_lower_bound() : record.tcu_lower_bound()).time;
    chain.brief = fmt::format("lower bound {} ≤ {} time {}: {}", with_commas(bound),
                              record.on_weak ? "weak" : "TCU", with_commas(time),
                              verdict_word(bound <= time));
  }
  return {.checks = {
              {"parallel", parallel_sentence(record)}, {"proof", proof_sentence(record)}, chain}};
}

}  // namespace

std::vector<Measure> transfer_measures() {
  return {standard_measure("transfer", transfer_section),
          standard_measure("time-lower-bound", weak_bound_section),
          standard_measure("tcu-lower-bound", tcu_bound_section),
          standard_measure("tall-calls", tall_section), standard_measure("chain", chain_section)};
}

}  // namespace tandem::experiments::detail
