#include <tandem/experiments/run/measures/standard.hpp>

#include <cmath>
#include <set>

namespace tandem::experiments {
namespace {

void require_numbers(const std::string& measure, const Fields& counts) {
  std::set<std::string> taken{"name",    "unit",    "options", "settings", "phases", "checks",
                              "seconds", "machine", "phase",   "cost",     "source"};
  for (const auto& [name, value] : counts) {
    if (name.empty() ||
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos ||
        !taken.insert(name).second) {
      refuse(
          "{} cannot name a count of the measure {}; use a word of lower-case letters, digits, - "
          "and _ that its section does not have yet",
          in_quotes(name), measure);
    }
    const auto* const real = std::get_if<double>(&value);
    if (real != nullptr ? !std::isfinite(*real) : !std::holds_alternative<tcu::Count>(value))
      refuse("the count {} of the measure {} is no finite number; see its options", name, measure);
  }
}

Section placed(Section section, const Measure& measure, const Fields& settings) {
  require_numbers(measure.name, section.counts);
  for (const Section::Phase& phase : section.phases) require_numbers(measure.name, phase.counts);
  // A stored record says which is the cost by having it first.
  std::stable_partition(section.counts.begin(), section.counts.end(),
                        [&](const Field& x) { return x.name == section.cost; });
  detail::Json json{{"options", detail::Json::array()},
                    {"settings", detail::json_of(settings)},
                    {"unit", section.unit}};
  for (const Option& option : measure.options) json["options"].push_back(option.name);
  for (auto& [label, sentence, failure, brief] : section.checks) {
    json["checks"].push_back({{"label", label},
                              {"sentence", sentence},
                              {"holds", failure.empty()},
                              {"failure", failure}});
    if (brief.empty()) brief = sentence;
  }
  section.title = measure.name;
  section.place = std::string(detail::added_measures) + measure.name;
  section.json = detail::dumped(json);
  return section;
}

}  // namespace

std::vector<Measure> detail::standard_measures() {
  std::vector<Measure> all;
  for (const std::vector<Measure>& some : {{precision_measure()},
                                           tcu_measures(),
                                           io_measures(),
                                           time_bound_measures(),
                                           {lower_bound_measure(), reduction_measure()},
                                           transfer_measures()})
    all.insert(all.end(), some.begin(), some.end());
  return all;
}

Measure detail::standard_measure(std::string name, Section (*section)(const Record&),
                                 void (*run)(Runner&), void (*prepare)(Runner&)) {
  MeasurePlan plan{section};
  if (run != nullptr) plan.run = [run](Experiment& x) { run(static_cast<Runner&>(x)); };
  if (prepare != nullptr)
    plan.prepare = [prepare](Experiment& x) { prepare(static_cast<Runner&>(x)); };
  return {std::move(name), "", [plan](const Request&) { return plan; }};
}

Measure detail::as_added(Measure measure) {
  measure.plan = [measure](const Request& request) {
    MeasurePlan plan = measure.plan(request);
    if (!plan.section)
      refuse("the plan of the measure {} has no section; set its .section", measure.name);
    plan.section = [measure, own = plan.section, settings = plan.settings](const Record& record) {
      return placed(own(record), measure, settings);
    };
    return plan;
  };
  return measure;
}

const detail::SectionMakers& detail::standard_section_makers() {
  static const SectionMakers makers = [] {
    SectionMakers all;
    for (const Measure& measure : standard_measures()) all.push_back(measure.plan({}).section);
    return all;
  }();
  return makers;
}

std::vector<Section> Record::sections() const {
  std::vector<Section> all;
  all.reserve(section_makers.size());
  for (const auto& make : section_makers) all.push_back(make(*this));
  return all;
}

}  // namespace tandem::experiments
