#include <tandem/experiments/run/measures/standard.hpp>
#include <tandem/experiments/run/run.hpp>

namespace tandem::experiments {
namespace {

std::vector<MeasurePlan> plans_for(const Catalogue& catalogue, const Request& request) {
  std::vector<MeasurePlan> plans;
  for (const Measure& measure : detail::standard_measures()) plans.push_back(measure.plan(request));
  for (const Measure& measure : catalogue.measures())
    plans.push_back(detail::as_added(measure).plan(request));
  return plans;
}

Record& execute(const std::vector<MeasurePlan>& plans, detail::Runner& runner) {
  Record& record = runner.record();
  record.section_makers.clear();
  for (const MeasurePlan& plan : plans) {
    if (plan.prepare) plan.prepare(runner);
  }
  for (const MeasurePlan& plan : plans) {
    if (plan.run) plan.run(runner);
    record.section_makers.push_back(plan.section);
  }
  return record;
}

Record take_measures(const std::vector<MeasurePlan>& plans, detail::Runner& runner) {
  Record& record = execute(plans, runner);
  // The later sections draw the conclusions, so their failures come first.
  const std::ptrdiff_t of_answers = std::ssize(record.failures);
  for (const Section& section : record.sections()) {
    auto place = record.failures.begin() + of_answers;
    for (const Section::Check& check : section.checks) {
      if (!check.failure.empty()) place = record.failures.insert(place, check.failure) + 1;
    }
  }
  return record;
}

}  // namespace

Record detail::costs_alone(const Catalogue& catalogue, const Request& request,
                           const Observer& observer, bool skips) {
  struct SeesEveryPass final : tcu::Adapter {
    explicit SeesEveryPass(tcu::Machine& inner) : Adapter(inner) {}
  };
  std::vector<MeasurePlan> plans;
  for (const std::vector<Measure>& some : {tcu_measures(), io_measures()}) {
    for (const Measure& measure : some) plans.push_back(measure.plan(request));
  }
  Runner runner(catalogue, request, observer);
  if (!skips) runner.adapter = [](tcu::Machine& x) { return std::make_unique<SeesEveryPass>(x); };
  return std::move(execute(plans, runner));
}

Record run(const Catalogue& catalogue, const Request& request, const Observer& observer) {
  std::optional<std::string> warning;
  for (Request attempt = request;;) {
    const std::vector<MeasurePlan> plans = plans_for(catalogue, attempt);
    detail::Runner runner(catalogue, attempt, observer);
    // A pipe cannot be read again, and a trace cannot be taken back.
    const bool can_repeat =
        observer.trace == nullptr &&
        std::ranges::count(runner.record().digests, std::optional<std::string>()) == 0;
    if (warning) runner.warn(*warning);
    Record record;
    try {
      record = take_measures(plans, runner);
    } catch (const NeedsFlag& need) {
      if (!can_repeat || !attempt.options.emplace(need.flag(), "").second) throw;
      warning = fmt::format("{}, so these are the counts with --{}", need.cause(), need.flag());
      continue;
    }
    record.request.options = request.options;
    const auto& stronger = runner.job().stronger;
    if (record.verified != false || !stronger) return record;
    const auto& [option, value] = *stronger;
    if (request.has(option) || !can_repeat) {
      record.failures.push_back(fmt::format(
          "entries of such different sizes may need more {0}; try --{0} {1}", option, value));
      return record;
    }
    if (observer.on_note)
      observer.on_note(
          fmt::format("the answer is not accurate enough, so the run is made again with --{} {}",
                      option, value));
    attempt.options[option] = value;
  }
}

}  // namespace tandem::experiments
