#include <tandem/experiments/print/listing.hpp>
#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/reductions/bounds/time_bounds.hpp>

#include <fmt/format.h>

#include <span>

namespace tandem::experiments {
namespace {

/// With room for a longer label than `labelled` has.
std::string item(std::string_view label, std::string_view text) {
  constexpr std::size_t longest = 14;
  return display_width(label) > longest ? fmt::format("{}\n{}", label, detail::labelled("", text))
                                        : detail::labelled(label, text);
}

std::string option_lines(std::span<const Option> options, std::string_view indent) {
  std::string text;
  for (const Option& option : options) {
    text += item(fmt::format("{}--{}{}{}", indent, option.name, option.value.empty() ? "" : " ",
                             option.value),
                 option.help);
  }
  return text;
}

std::string solver_lines(const Algorithm& algorithm, const ReductionInfo* reduction) {
  std::string text = item("  " + algorithm.name, algorithm.summary);
  if (reduction != nullptr) {
    text += item("    reduces to", fmt::format("{}, solved by {} unless --via names another",
                                               reduction->to, reduction->default_solver));
    for (const ClassPair& kept : reduction->keeps) {
      text += item("    keeps", fmt::format("with every {}, it has the lower bounds of every {}",
                                            kept.from.name, kept.to.name));
    }
  }
  if (!algorithm.oblivious)
    text += item("    needs data", "no --count-only, since " + algorithm.why_not_oblivious);
  return text + option_lines(std::span(algorithm.options).subspan(algorithm.problem.options.size()),
                             "    ");
}

std::string problem_lines(const Catalogue& catalogue) {
  const std::vector<ReductionInfo> reductions = catalogue.problem_reductions();
  std::string text;
  for (const ProblemInfo& problem : catalogue.problems()) {
    text += '\n' + detail::folded(fmt::format("{}: {}", problem.name, problem.summary));
    for (const Algorithm& algorithm : catalogue.algorithms()) {
      if (algorithm.problem.name == problem.name)
        text += solver_lines(algorithm, detail::reduction_named(reductions, algorithm.name));
    }
    text += item("  verifier", problem.verifier) +
            (problem.max_files == 0 ? "" : item("  files", problem.files)) +
            (problem.generates.empty() ? "" : item("  --size N", problem.generates)) +
            option_lines(problem.options, "  ");
  }
  return text;
}

std::string model_lines(const std::vector<ModelReduction>& models) {
  std::string text;
  for (const ModelReduction& model : models) {
    text += item(model.name, fmt::format("{} → {}: {}", model.from, model.to, model.summary));
    text += option_lines(model.options, "  ");
  }
  return text;
}

std::string measure_lines(const Catalogue& catalogue) {
  std::string text =
      catalogue.measures().empty() ? "" : "\nMEASURES, beside the machines' counts\n\n";
  for (const Measure& measure : catalogue.measures())
    text += item(measure.name, measure.summary) + option_lines(measure.options, "  ");
  return text;
}

std::string bound_lines(const Catalogue& catalogue) {
  std::string text;
  for (const reductions::Bound& bound : catalogue.bounds()) {
    text += item(
        bound.formula,
        fmt::format("for every {}{}{} ({}){}; proof: {}", bound.covers.name,
                    bound.condition.empty() ? "" : ", if ", bound.condition, bound.source,
                    bound.constant_known ? "" : "; its constant is unknown", name_of(bound.proof)));
  }
  text += "\nLOWER BOUNDS, in steps of the weak TCU; those of the TCU itself have ℓ = 0\n\n";
  for (const reductions::TimeBoundKind& bound : reductions::time_bound_kinds()) {
    text +=
        item(std::string(bound.formula), fmt::format("for every {} ({}); proof: {}", bound.covers,
                                                     bound.source, name_of(bound.proof)));
  }
  return text +
         "\nNo proof says that the program's machines are the model, or that a run lies in its "
         "class.\n";
}

std::string policy_lines(const Catalogue& catalogue) {
  std::string text;
  for (const PolicyEntry& policy : catalogue.policies()) text += item(policy.name, policy.summary);
  return text;
}

std::string preset_lines() {
  Table presets{{{"--preset"},
                 {"hardware"},
                 {"m", Table::Kind::number},
                 {"ℓ", Table::Kind::number},
                 {"source of m"}},
                {}};
  for (const tcu::Preset& preset : tcu::presets) {
    presets.rows.push_back({std::string(preset.name), std::string(preset.hardware),
                            with_commas(preset.parameters().m),
                            with_commas(preset.parameters().latency), std::string(preset.source)});
  }
  return to_text(presets) +
         "No source gives ℓ. A preset's is a modelling choice, 3m − 2√m, and --latency overrides "
         "it.\n";
}

}  // namespace

std::vector<ModelReduction> detail::twin_reductions() {
  return {{"weak", "a tall call as square ones; --machines chooses it", "TCU", "weak TCU", {}},
          {"em",
           "the simulation of Theorem 12; --machines chooses it",
           "weak TCU",
           "external memory",
           {}}};
}

const ReductionInfo* detail::reduction_named(const std::vector<ReductionInfo>& reductions,
                                             const std::string& name) {
  for (const ReductionInfo& reduction : reductions) {
    if (reduction.name == name) return &reduction;
  }
  return nullptr;
}

std::string to_text(const Catalogue& catalogue) {
  return fmt::format(
      "PROBLEMS, each with the algorithms and reductions that 'tandem run' takes for it\n{}\n"
      "MODEL REDUCTIONS, for --via\n\n{}{}\nPOLICIES, for --policy\n\n{}\nLOWER BOUNDS, in "
      "I/Os\n\n{}\nPRESETS\n\n{}{}",
      problem_lines(catalogue), model_lines(catalogue.model_reductions()),
      model_lines(detail::twin_reductions()), policy_lines(catalogue), bound_lines(catalogue),
      preset_lines(), measure_lines(catalogue));
}

}  // namespace tandem::experiments
