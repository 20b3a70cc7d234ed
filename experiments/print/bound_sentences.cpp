#include <tandem/experiments/print/bound_sentences.hpp>
#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments::detail {
namespace {

using reductions::implied_weak_time;
using reductions::LowerBound;

template <class Number>
std::string times(tcu::Count measured, Number bound) {
  return fmt::format("{:.2f} times", static_cast<double>(measured) / static_cast<double>(bound));
}

const char* verdict(bool holds) { return holds ? "holds" : "VIOLATED"; }

std::string time_bound_sentence(const Record& record, const TimeBound& bound) {
  std::string text = fmt::format("{}{}: {}, with every constant taken as 1.", bound.source,
                                 bound.as_stated ? "" : ", as built", bound.formula);
  if (!bound.applies) {
    text += fmt::format(" It assumes {}, so it does not apply here.", bound.assumes);
  } else if (record.on_tcu) {
    text += fmt::format(
        " The TCU time is {} that.",
        times(record.on_tcu->total.time(), bound.value(record.request.parameters.latency)));
  }
  return text;
}

std::string lower_bound_sentence(const Record& record, const LowerBound& bound) {
  std::string text = fmt::format("{}: {}.", bound.source, bound.formula);
  if (record.request.io.policy != Policy::theorem &&
      bound.formula.find("M = ") != std::string::npos)
    text += " That M includes the CPU's three registers.";
  if (record.on_em && bound.ios > 0) {
    text += fmt::format(" The I/Os are {} that.", times(record.on_em->total.ios(), bound.ios));
  }
  return text;
}

std::string growth_sentence(const Record& record, const LowerBound& bound) {
  std::string text = lower_bound_sentence(record, bound);
  // A bound with a condition on M may hold at the run's memory, and not at 3m.
  const LowerBound* const at_3m = growth_bound(record.theorem_bounds);
  const tcu::Count time = at_3m == nullptr ? 0 : implied_weak_time(at_3m->ios);
  if (record.on_weak && time > 0) {
    text += fmt::format(" The weak time is {} the {} steps that it implies.",
                        times(record.on_weak->total.time(), time), with_commas(time));
  }
  return text + " Its constant is unknown and taken as 1, so it gives a ratio and no check.";
}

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
                        verdict(direct.time <= *taken));
  }
  return text + (direct.time == transferred  ? " The transfer gives the same."
                 : direct.time > transferred ? " This is tighter than the transfer."
                                             : " The transfer is tighter.");
}

std::string tall_sentence(const reductions::TallTransfer& tall) {
  return fmt::format(
      "With B kept in M = {} words, the TCU itself is simulated for any ℓ. Lower bound {} ≤ I/Os "
      "{} "
      "≤ {} × unit time + 4 × CPU time: {}",
      with_commas(tall.memory), with_commas(tall.lower_bound), with_commas(tall.ios),
      tall.ios_per_unit_step, verdict(tall.holds()));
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
  return fmt::format("{}: {}", fmt::join(chains, ", and "), verdict(*transfer.holds()));
}

std::string unit_sentence(const Record& record) {
  const reductions::UnitBounds& bounds = *record.unit_bounds;
  const std::optional<bool> met = record.meets_unit_bounds();
  return fmt::format(
      "A classical product on the unit needs unit time ≥ {} scalar products/√m, and calls ≥ {} "
      "entries that it must hold/m{}",
      with_commas(bounds.product.scalar_products), with_commas(bounds.product.entries_of_b),
      met ? std::string(": ") + verdict(*met) : ".");
}

std::string slowdown_sentence(const reductions::Slowdown& slowdown) {
  const std::optional<bool> holds = slowdown.holds();
  return fmt::format("The weak time is {:.2f} times the TCU time. {}", slowdown.ratio(),
                     holds
                         ? fmt::format("With ℓ ≤ m it must be at most 4 times: {}", verdict(*holds))
                         : "With ℓ > m no limit is claimed.");
}

std::string parallel_sentence(const Record& record) {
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
                        verdict(transfer.parallel_time_reaches_bound()));
  }
  return text;
}

std::string reduction_sentence(const ReductionRecord& reduction) {
  std::string text =
      fmt::format("{} turns {} into {} instance{} of {}, solved by {}.", reduction.name,
                  reduction.from, with_commas(reduction.instances),
                  reduction.instances == 1 ? "" : "s", reduction.to, reduction.solver);
  std::vector<std::string> own;
  if (const auto cost = reduction.own_on_tcu)
    own.push_back(with_commas(cost->time()) + " steps on the TCU");
  if (const auto cost = reduction.own_on_em) own.push_back(with_commas(cost->ios()) + " I/Os");
  if (!own.empty()) text += fmt::format(" Its own work is {}.", fmt::join(own, " and "));
  if (!reduction.carried) return text;
  if (reduction.carried->ios == 0)
    return text +
           fmt::format(" That leaves nothing of the lower bound to carry to {}.", reduction.to);
  return text +
         fmt::format(
             " The rest of the lower bound carries over: every {} needs at least {} I/Os for {}.",
             reduction.carried->covers, with_commas(reduction.carried->ios),
             reduction.instances == 1 ? "that instance" : "those instances together");
}

}  // namespace

const char* label_of(const TimeBound& bound) {
  if (bound.carried) return "carried bound";
  return !bound.as_stated ? "attained bound" : bound.of_paper ? "paper's bound" : "claimed bound";
}

const LowerBound* growth_bound(const std::vector<LowerBound>& bounds) {
  const auto found = std::find_if(bounds.begin(), bounds.end(),
                                  [](const LowerBound& bound) { return !bound.constant_known; });
  return found == bounds.end() ? nullptr : &*found;
}

std::string bound_sentences(const Record& record) {
  std::string text;
  for (const TimeBound& bound : record.time_bounds) {
    text += labelled(label_of(bound), time_bound_sentence(record, bound));
  }
  if (record.unit_bounds) text += labelled("unit's bounds", unit_sentence(record));
  if (record.slowdown) text += labelled("slowdown", slowdown_sentence(*record.slowdown));
  if (const LowerBound* const bound = growth_bound(record.lower_bounds)) {
    text += labelled("growth bound", growth_sentence(record, *bound));
  }
  text += labelled("lower bound", lower_bound_sentence(record, record.lower_bounds.front()));
  if (record.certificate_skipped) text += labelled("certificate", *record.certificate_skipped);
  for (const ReductionRecord& reduction : record.reductions)
    text += labelled("reduction", reduction_sentence(reduction));
  text += labelled("transfer", transfer_sentence(record));
  if (record.direct_bound) text += labelled("direct bound", direct_sentence(record));
  if (record.tall_transfer) text += labelled("tall calls", tall_sentence(*record.tall_transfer));
  if (record.request.parameters.units && (record.on_tcu || record.on_weak))
    text += labelled("parallel", parallel_sentence(record));
  return text + labelled("check", check_sentence(record));
}

}  // namespace tandem::experiments::detail
