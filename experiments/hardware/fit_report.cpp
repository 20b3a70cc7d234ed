#include <tandem/experiments/formats/files/reading_note.hpp>
#include <tandem/experiments/hardware/fit_report.hpp>
#include <tandem/experiments/print/record_json.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/experiments/text/version.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

namespace tandem::experiments::detail {
namespace {

/// To within a quarter, and then it is shown as one value.
bool is_fixed(const FittedParameter& x) {
  return std::isfinite(x.high) && x.high <= 1.25 * x.low && !x.may_lie_beyond;
}

std::string parameter_text(const FittedParameter& x) {
  static const std::map<std::string, std::string> symbols{
      {"alpha", "α"}, {"beta", "β"}, {"gamma", "γ"}, {"s", "s"}, {"latency", "ℓ"}};
  const std::string& symbol = symbols.at(x.name);
  if (is_fixed(x)) return fmt::format("{} = {:.3g}", symbol, x.best);
  const int digits = x.name == "s" ? 3 : 2;
  if (x.may_lie_beyond && x.low == x.high)
    return fmt::format("{} {:.3g} or beyond those tried", symbol, x.best);
  if (std::isfinite(x.high))
    return fmt::format("{} {:.{}g} to {:.{}g}", symbol, x.low, digits, x.high, digits);
  return x.low > 0 ? fmt::format("{} {:.2g} or more", symbol, x.low) : symbol + " not fixed";
}

std::string conclusion_of(const HardwareFit& fit) {
  const auto model = [&](std::string_view name) -> const FittedModel& {
    return *std::ranges::find(fit.models, name, &FittedModel::name);
  };
  // As it is printed, so that no model loses by a difference that nobody sees.
  const auto percent = [&](std::string_view name) {
    return std::round(1000 * model(name).median_error) / 10;
  };
  std::vector<std::string> loose;
  for (const FittedParameter& x : model("tcu+io+launch").parameters) {
    if ((x.name == "s" || x.name == "latency") && !is_fixed(x))
      loose.emplace_back(x.name == "s" ? "s" : "ℓ");
  }
  if (fit.shapes < 6) {
    return fmt::format(
        "The fitted timings are of only {}, so the errors do not compare the models. The data do "
        "not fix s or ℓ, so the fit does not reveal the hardware.",
        number_of_things(fit.shapes, "shape"));
  }
  return fmt::format(
      "The paper's model alone has a median error of {:.1f}%, and {} a roofline with a launch "
      "cost, at {:.1f}%. With the words moved and "
      "a launch it has {:.1f}%, and plain flops in place of the unit's time have {:.1f}%. {}",
      percent("tcu"), percent("tcu") > percent("roofline+launch") ? "loses to" : "is no worse than",
      percent("roofline+launch"), percent("tcu+io+launch"), percent("flops+io+launch"),
      loose.empty()
          ? "The data fix s and ℓ in this model, which does not show that they are the hardware's."
          : fmt::format("The data do not fix {}, so the fit does not reveal the hardware.",
                        fmt::join(loose, " or ")));
}

}  // namespace

Table table_of(const HardwareFit& fit) {
  Table table{{{"model"},
               {"seconds"},
               {"median error", Table::Kind::number, "%"},
               {"90th percentile", Table::Kind::number, "%"},
               {"parameters"}},
              {},
              fmt::format("Fitted to {} timings, and scored on the other {}. The work is "
                          "rows·inner·cols, the words are the entries of the three matrices, "
                          "and the unit's time is ⌈inner/s⌉·⌈cols/s⌉·(max(rows, s)·s + ℓ).",
                          fit.fitted, fit.scored.size())};
  for (const FittedModel& model : fit.models) {
    std::vector<std::string> parameters(model.parameters.size());
    std::ranges::transform(model.parameters, parameters.begin(), parameter_text);
    table.rows.push_back({model.name, model.formula,
                          fmt::format("{:.1f}", 100 * model.median_error),
                          fmt::format("{:.1f}", 100 * model.p90_error), joined(parameters, ", ")});
  }
  return table;
}

std::string to_text(const HardwareFit& fit) {
  const Table table = table_of(fit);
  return fmt::format("{}\n{}\n{}", folded(table.caption), experiments::to_text(table),
                     folded(conclusion_of(fit)));
}

std::string to_json(const HardwareFit& fit) {
  nlohmann::ordered_json json{{"schema", json_schema},
                              {"version", version()},
                              {"fitted", fit.fitted},
                              {"scored", fit.scored.size()}};
  for (const FittedModel& model : fit.models) {
    nlohmann::ordered_json parameters;
    for (const FittedParameter& x : model.parameters)
      parameters[x.name] = {
          {"best", x.best}, {"low", x.low}, {"high", x.high}, {"fixed", is_fixed(x)}};
    json["models"].push_back({{"name", model.name},
                              {"formula", model.formula},
                              {"parameters", parameters},
                              {"median_error", model.median_error},
                              {"p90_error", model.p90_error}});
  }
  json["conclusion"] = conclusion_of(fit);
  return json.dump() + '\n';
}

std::vector<Figure> figures_of(const HardwareFit& fit) {
  std::vector<Figure> figures;
  for (const FittedModel& model : fit.models) {
    CostPlot plot{
        "predicted (µs)", "measured (µs)", "measured", {"predicted by " + model.name}, {{}}, false};
    for (std::size_t k = 0; k < fit.scored.size(); ++k)
      plot.series[0].samples.push_back(
          {1e6 * model.predicted[k], 1e6 * fit.scored[k].seconds, {1e6 * model.predicted[k]}});
    std::string name = "fit-" + model.name;
    std::ranges::replace(name, '+', '-');
    figures.push_back(figure_of(name, "The timings that the model did not see.", plot));
  }
  return figures;
}

}  // namespace tandem::experiments::detail
