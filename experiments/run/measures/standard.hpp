// The measures of every run, and what they share. Each states in one place what it executes, what
// it checks, and its keys, rows and sentences.
#pragma once

#include <tandem/experiments/run/json.hpp>
#include <tandem/experiments/run/passes/runner.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {

/// In the order in which they run, and are printed.
[[nodiscard]] std::vector<Measure> standard_measures();
/// A catalogue's measure, whose sections get their title, and their place under "measures".
[[nodiscard]] Measure as_added(Measure measure);

[[nodiscard]] Measure precision_measure();
[[nodiscard]] std::vector<Measure> tcu_measures();
[[nodiscard]] std::vector<Measure> io_measures();
[[nodiscard]] std::vector<Measure> time_bound_measures();
[[nodiscard]] Measure lower_bound_measure();
[[nodiscard]] Measure reduction_measure();
[[nodiscard]] std::vector<Measure> transfer_measures();

/// A run with the machines alone: its record has their costs, and no bound or check. Unless it
/// `skips`, every pass of every loop is executed.
[[nodiscard]] Record costs_alone(const Catalogue& catalogue, const Request& request,
                                 const Observer& observer, bool skips = true);

/// One with no options, whose passes use all of the runner.
[[nodiscard]] Measure standard_measure(std::string name, Section (*section)(const Record&),
                                       void (*run)(Runner&) = nullptr,
                                       void (*prepare)(Runner&) = nullptr);

/// Those that such a unit or such a policy has.
[[nodiscard]] Fields counts_of(const tcu::Cost& cost, const tcu::Parameters& unit = {});
[[nodiscard]] Fields counts_of(const em::Cost& cost, Policy policy = Policy::theorem);

/// `section` with a machine's counts. `setting` goes to `counts_of`.
template <class Cost>
Section with_counts(Section section, const Measurement<Cost>& measured, const auto& setting) {
  section.counts = counts_of(measured.total, setting);
  for (const auto& phase : measured.phases)
    section.phases.push_back({phase.name, counts_of(phase.cost, setting)});
  section.seconds = measured.seconds;
  return section;
}

/// What a count below a lower bound can mean.
inline constexpr std::string_view causes_of_a_breach =
    "the algorithm computes round the machine, or breaks the hypothesis that a word holds one "
    "operand or one partial sum, or the bound is false or does not cover it";

inline Fields bound_row(const char* label, decltype(Field::value) value, const char* unit,
                        std::string source) {
  return {{"machine", label},
          {"cost", std::move(value)},
          {"unit", unit},
          {"source", std::move(source)}};
}

inline const char* verdict_word(bool holds) { return holds ? "holds" : "VIOLATED"; }

std::string times(tcu::Count measured, auto bound) {
  return fmt::format("{:.2f} times", static_cast<double>(measured) / static_cast<double>(bound));
}

inline Json ratio_of(std::optional<tcu::Count> measured, tcu::Count bound) {
  if (!measured || bound <= 0) return {};
  return static_cast<double>(*measured) / static_cast<double>(bound);
}

}  // namespace tandem::experiments::detail
