// The own work of each problem reduction, and the lower bound that it carries.
#include <tandem/experiments/run/measures/standard.hpp>
#include <tandem/experiments/run/passes/coverage.hpp>

#include <algorithm>

namespace tandem::experiments::detail {
namespace {

/// A solver's work is in a phase of its name, somewhere inside the reduction's.
template <class Measured>
auto own_work_of(const ReductionUse& use, const std::optional<Measured>& measured) {
  std::optional<decltype(measured->total)> own;
  if (!measured) return own;
  own.emplace();
  for (const auto& phase : measured->phases) {
    const std::string path = fmt::format("/{}/", phase.name);
    const std::size_t start = path.find(fmt::format("/{}/", use.name));
    if (start != std::string::npos &&
        path.find(fmt::format("/{}/", use.solver), start) == std::string::npos)
      own = *own + phase.cost;
  }
  return own;
}

/// The solvers that leave the run in the class `covers`.
std::string_view solvers_within(const ReductionUse& use, std::string_view covers) {
  for (const ClassPair& kept : use.kept) {
    if (kept.to.name == covers) return kept.from.name;
  }
  return reductions::classes::any.name;
}

void settle_reductions(Runner& runner) {
  Record& record = runner.record();
  // A bound on this solver's operations says nothing of another's.
  const auto general = std::ranges::find_if(
      record.lower_bounds, [](const auto& x) { return x.constant_known && !is_about_one_run(x); });
  reductions::LowerBound bound =
      general != record.lower_bounds.end()
          ? *general
          : reductions::LowerBound{.formula = "0", .source = "none", .covers = ""};
  for (ReductionRecord& reduction : record.reductions) {
    reduction.own_on_tcu = own_work_of(reduction, record.on_tcu);
    reduction.own_on_weak = own_work_of(reduction, record.on_weak);
    reduction.own_on_em = own_work_of(reduction, record.on_em);
    if (!record.on_em || record.request.io.policy != Policy::theorem) continue;
    bound.ios = std::max<tcu::Count>(0, bound.ios - reduction.own_on_em->ios());
    bound.formula +=
        fmt::format(", less the {} I/Os of {}", reduction.own_on_em->ios(), reduction.name);
    bound.covers = solvers_within(reduction, bound.covers);
    bound.proof = reductions::Proof::paper;  // That is how the step across a reduction is proved.
    reduction.carried = bound;
  }
}

Json reduction_json(const ReductionRecord& reduction) {
  Json own = Json::object();
  if (reduction.own_on_tcu) own["tcu"] = json_of(counts_of(*reduction.own_on_tcu));
  if (reduction.own_on_weak) own["weak"] = json_of(counts_of(*reduction.own_on_weak));
  if (reduction.own_on_em) own["em"] = json_of(counts_of(*reduction.own_on_em));
  const auto& bound = reduction.carried;
  return {{"name", reduction.name},
          {"from", reduction.from},
          {"to", reduction.to},
          {"solver", reduction.solver},
          {"instances", reduction.instances},
          {"own", own},
          {"carried", bound ? Json{{"lower_bound", bound->ios},
                                   {"source", bound->source},
                                   {"formula", bound->formula},
                                   {"covers", bound->covers},
                                   {"proof", name_of(bound->proof)}}
                            : Json()}};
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

Section reduction_section(const Record& record) {
  Section section;
  Json json = Json::object();
  for (const ReductionRecord& reduction : record.reductions) {
    json["reductions"].push_back(reduction_json(reduction));
    section.checks.push_back({"reduction", reduction_sentence(reduction)});
    if (const auto& bound = reduction.carried)
      section.rows.emplace_back(bound_row("carried to", bound->ios, "I/Os", bound->source))
          .push_back({"phase", reduction.to});
  }
  section.json = dumped(json);
  return section;
}

}  // namespace

Measure reduction_measure() {
  return standard_measure("reductions", reduction_section, settle_reductions);
}

}  // namespace tandem::experiments::detail
