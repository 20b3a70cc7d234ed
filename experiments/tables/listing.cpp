#include <tandem/experiments/formats/text.hpp>
#include <tandem/experiments/tables/listing.hpp>
#include <tandem/experiments/tables/table.hpp>

#include <fmt/format.h>

namespace tandem::experiments {

std::string to_text(const Catalogue& catalogue) {
  std::string text;
  for (const Algorithm& algorithm : catalogue.algorithms()) {
    const ProblemInfo& problem = algorithm.problem;
    if (!text.empty()) text += '\n';
    text += labelled(algorithm.name, algorithm.summary);
    text += labelled("  problem", fmt::format("{}: {}", problem.name, problem.summary));
    text += labelled("  verifier", problem.verifier);
    text += labelled("  files", problem.files);
    text += labelled("  --size N", problem.generates);
    if (!algorithm.oblivious)
      text += labelled("  needs data", "no --count-only, since " + algorithm.why_not_oblivious);
    for (const Option& option : algorithm.options) {
      text += labelled(
          fmt::format("  --{}{}{}", option.name, option.value.empty() ? "" : " ", option.value),
          option.help);
    }
  }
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
  return text + '\n' + to_text(presets) +
         "No source gives ℓ. A preset's is a modelling choice, 3m − 2√m, and --latency overrides "
         "it.\n";
}

}  // namespace tandem::experiments
