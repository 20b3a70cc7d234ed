#include <tandem/experiments/report/plots/figures.hpp>
#include <tandem/experiments/report/run_tables.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

std::string axis_label(const std::string& axis) {
  static const std::map<std::string, std::string> labels{{"files", "input (words)"},
                                                         {"size", "size N"},
                                                         {"m", "unit size m (words)"},
                                                         {"latency", "latency ℓ (steps)"},
                                                         {"memory", "internal memory M (words)"},
                                                         {"block", "block B (words)"}};
  return labels.contains(axis) ? labels.at(axis) : axis;
}

/// The lines with most to show: two points make a plot only for a variant that has no longer line.
std::vector<const RowLine*> worth_plotting(const std::vector<RowLine>& lines) {
  const auto length = [](const RowLine& line) {
    return std::count_if(line.rows.begin(), line.rows.end(),
                         [&](const StoredRecord* row) { return line.x(*row) > 0; });
  };
  std::set<std::string> has_longer;
  for (const RowLine& line : lines) {
    if (length(line) > 2) has_longer.insert(line.variant);
  }
  std::vector<const RowLine*> chosen;
  for (const RowLine& line : lines) {
    const bool is_main = line.axis == "size" || line.axis == "files" || line.axis == "memory";
    if (length(line) > (has_longer.contains(line.variant) && !is_main ? 2 : 1))
      chosen.push_back(&line);
  }
  return chosen;
}

/// I/Os do not depend on ℓ.
Parameters setting_for_ios(const RowLine& line) {
  Parameters fixed = line.fixed;
  fixed.erase("latency");
  return fixed;
}

/// Of the lines that have a count, and the same setting as far as it goes, the longest is enough.
std::vector<const RowLine*> one_of_each(const std::vector<const RowLine*>& lines,
                                        const char* machine,
                                        Parameters (*setting)(const RowLine&)) {
  std::vector<const RowLine*> kept;
  std::map<std::tuple<std::string, std::string, Parameters>, std::size_t> positions;
  for (const RowLine* line : lines) {
    if (!line->rows.front()->has(machine)) continue;
    const auto [position, is_new] =
        positions.try_emplace({line->variant, line->axis, setting(*line)}, kept.size());
    if (is_new) kept.push_back(line);
    if (line->rows.size() > kept[position->second]->rows.size()) kept[position->second] = line;
  }
  return kept;
}

/// M follows m, unless it is set.
bool moves_memory(const RowLine& line) {
  return line.axis == "memory" || (line.axis == "m" && !line.fixed.contains("memory"));
}

std::string subject_of(const RowLine& line) {
  if (line.axis == "size")
    return fmt::format("the size ({})", line.rows.front()->text("input/generated"));
  return line.axis == "files"    ? "the words of the input files"
         : line.axis == "memory" ? "M"
                                 : line.axis;
}

/// Sets one reference of a sample, and makes the plot know its name.
void set_reference(CostPlot& plot, CostPlot::Sample& sample, const std::string& name,
                   double value) {
  auto& names = plot.references;
  const auto position =
      static_cast<std::size_t>(std::find(names.begin(), names.end(), name) - names.begin());
  if (position == names.size()) names.push_back(name);
  sample.references.resize(names.size());
  sample.references[position] = value;
}

CostPlot::Series time_series(const RowLine& line, const std::string& phase, bool calls,
                             CostPlot& plot) {
  CostPlot::Series series;
  for (const StoredRecord* row : line.rows) {
    const auto cost = cost_under({.source = "", .formula = "", .phase = phase}, *row);
    const tcu::Count count = !cost ? 0 : calls ? cost->calls : cost->time();
    if (count == 0 || line.x(*row) <= 0) continue;
    auto& sample =
        series.samples.emplace_back(CostPlot::Sample{line.x(*row), static_cast<double>(count), {}});
    for (const TimeBound& bound : time_bounds_of(*row)) {
      if (bound.phase != phase || !bound.applies) continue;
      set_reference(plot, sample, bound.source + (bound.as_stated ? ", stated" : ", as built"),
                    calls ? bound.calls : bound.value(row->count("latency")));
    }
  }
  return series;
}

/// The settings that all have in common are removed from each, and given.
Parameters take_common(std::vector<Parameters>& settings) {
  for (Parameters& setting : settings) {  // They change no count.
    setting.erase("count-only");
    setting.erase("machines");
  }
  Parameters common = settings.front();
  std::erase_if(common, [&](const auto& parameter) {
    return std::any_of(settings.begin(), settings.end(), [&](const Parameters& setting) {
      return !setting.contains(parameter.first) || setting.at(parameter.first) != parameter.second;
    });
  });
  for (Parameters& setting : settings)
    std::erase_if(setting, [&](const auto& parameter) { return common.contains(parameter.first); });
  return common;
}

/// "m = 256, ℓ = 1,000"
std::string legend_of(const Parameters& parameters) {
  static const std::map<std::string, std::string> symbols{
      {"latency", "ℓ"}, {"memory", "M"}, {"block", "B"}};
  std::vector<std::string> parts;
  for (const auto& [name, value] : parameters) {
    const auto whole = name == "sha256" ? std::nullopt : parse_integer(value);
    const std::string shown =
        name == "files" ? value
                        : fmt::format("{} = {}", symbols.contains(name) ? symbols.at(name) : name,
                                      whole ? with_commas(*whole) : value);
    parts.insert(name == "m" ? parts.begin() : parts.end(), shown);
  }
  return joined(parts, ", ");
}

}  // namespace

std::string FigureMaker::new_name(std::string_view words) {
  std::string stem;
  for (const char c : lowered(words)) {
    const bool plain = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
    if (stem.size() < 100 && (plain || !stem.ends_with('-'))) stem += plain ? c : '-';
  }
  if (stem.empty() || stem.starts_with('-'))
    stem.insert(0, "plot");  // gnuplot would see an option.
  std::string name = stem;
  for (int number = 2; !names_.insert(name).second; ++number)
    name = fmt::format("{}-{}", stem, number);
  return name;
}

std::vector<Figure> FigureMaker::figures_of(const std::map<std::string, Sheet>& sheets) {
  std::vector<Figure> figures;
  for (const auto& [name, sheet] : sheets) {
    for (std::size_t first = 0; first < sheet.settings.size(); first += CostPlot::most_series) {
      CostPlot plot = sheet.plot;
      plot.series.clear();
      std::vector<Parameters> settings;
      for (std::size_t k = first;
           k < std::min(first + CostPlot::most_series, sheet.settings.size()); ++k) {
        plot.series.push_back(sheet.plot.series[k]);
        settings.push_back(sheet.settings[k]);
      }
      Parameters common = take_common(settings);
      std::erase_if(common, [](const auto& parameter) { return describe({parameter}).empty(); });
      for (std::size_t k = 0; k < settings.size(); ++k)
        plot.series[k].label = legend_of(settings[k]);
      figures.push_back(figure_of(
          new_name(name),
          fmt::format("{}{}{}.", sheet.subject, common.empty() ? "" : ", with ", legend_of(common)),
          plot));
    }
  }
  return figures;
}

void FigureMaker::add_times(Sheet& sheet, const RowLine& line, const std::string& phase,
                            bool calls) {
  const CostPlot::Series series = time_series(line, phase, calls, sheet.plot);
  if (series.samples.size() < 2) return;
  sheet.plot.x_label = axis_label(line.axis);
  sheet.plot.y_label = calls ? "calls" : "TCU time (steps)";
  sheet.plot.joined = line.axis != "files";
  sheet.plot.series.push_back(series);
  sheet.settings.push_back(setting_for_time(line));
  sheet.subject =
      fmt::format("{}: {}{} against {}", line.variant, calls ? "calls" : "TCU time",
                  phase.empty() ? "" : fmt::format(" of the phase {}", phase), subject_of(line));
}

void FigureMaker::add_ios(Sheet& sheet, const RowLine& line) {
  CostPlot& plot = sheet.plot;
  const bool is_3m = moves_memory(line) && line.axis == "m";
  plot.x_label = is_3m ? "internal memory M = 3m (words)" : axis_label(line.axis);
  plot.y_label = "I/Os (blocks moved)";
  plot.joined = line.axis != "files";
  auto& samples = plot.series.emplace_back().samples;
  for (const StoredRecord* row : line.rows) {
    const double x = is_3m ? 3 * line.x(*row) : line.x(*row);
    if (!row->has("em") || x <= 0) continue;
    auto& sample =
        samples.emplace_back(CostPlot::Sample{x, static_cast<double>(row->count("em/ios")), {}});
    set_reference(plot, sample, "lower bound", static_cast<double>(lower_bound_of(*row)));
    if (growth_bound_of(*row))
      set_reference(plot, sample, "growth bound", static_cast<double>(*growth_bound_of(*row)));
  }
  sheet.settings.push_back(setting_for_ios(line));
  sheet.subject =
      fmt::format("{}: I/Os against {}", line.variant, is_3m ? "M = 3m" : subject_of(line));
}

std::vector<Figure> FigureMaker::times(const std::vector<RowLine>& lines) {
  std::map<std::string, Sheet> sheets;
  for (const RowLine* line : one_of_each(worth_plotting(lines), "tcu", setting_for_time)) {
    if (line->axis == "memory" || line->axis == "block" || line->axis == "units") continue;
    std::set<std::string> phases{""};
    for (const TimeBound& bound : time_bounds_of(*line->rows.front())) phases.insert(bound.phase);
    for (const std::string& phase : phases)
      add_times(sheets[fmt::format("time {} {} by {}", line->variant, phase, line->axis)], *line,
                phase);
  }
  return figures_of(sheets);
}

std::vector<Figure> FigureMaker::ios(const std::vector<RowLine>& lines, bool along_memory) {
  std::map<std::string, Sheet> sheets;
  for (const RowLine* line : one_of_each(worth_plotting(lines), "em", setting_for_ios)) {
    if (moves_memory(*line) == along_memory && line->axis != "latency" && line->axis != "units")
      add_ios(sheets[fmt::format("ios {} by {}", line->variant, line->axis)], *line);
  }
  return figures_of(sheets);
}

std::optional<Figure> FigureMaker::of_claim(const Claim& claim, const std::vector<RowLine>& lines) {
  Sheet sheet;
  const std::vector<Fit>& fits = claim.bounds.front().fits;
  // A line on which the stated bound fails, or else the longest along the size.
  const auto merit = [](const RowLine& line, bool fails) {
    return std::tuple(fails, line.axis == "size", line.rows.size());
  };
  if (!fits.empty()) {
    const Fit& fit = *std::ranges::max_element(
        fits, {}, [&](const Fit& x) { return merit(*x.line, x.evidence != Evidence::passes); });
    // The time hides an excess of calls, unless ℓ is large.
    add_times(sheet, *fit.line, claim.bounds.front().phase,
              fit.evidence != Evidence::passes && fit.worst_of.starts_with("calls"));
  } else if (!lines.empty()) {
    const RowLine& line = *std::ranges::max_element(lines, {}, [&](const RowLine& x) {
      return merit(x, tests_transfer(*x.rows.front()) && x.axis != "latency");
    });
    if (tests_transfer(*line.rows.front()) && line.axis != "latency") add_ios(sheet, line);
  }
  const std::vector<Figure> figures = figures_of({{claim.source, sheet}});
  return figures.empty() ? std::nullopt : std::optional(figures.front());
}

std::vector<Figure> FigureMaker::crossovers(const std::vector<Contest>& contests) {
  std::map<std::string, Sheet> sheets;
  for (const Contest& contest : contests) {
    CostPlot::Series series;
    for (const auto& [row, rival] : contest.pairs) {
      if (!row->has("tcu") || !rival->has("tcu")) continue;
      series.samples.push_back({contest.challenger->x(*row),
                                static_cast<double>(row->count("tcu/time")),
                                {static_cast<double>(rival->count("tcu/time"))}});
    }
    if (series.samples.empty()) continue;
    const std::string& one = contest.challenger->variant;
    const std::string& other = contest.baseline->variant;
    Sheet& sheet = sheets[fmt::format("crossover {} against {}", one, other)];
    const Parameters setting = setting_for_time(*contest.challenger);
    if (std::ranges::count(sheet.settings, setting) > 0) continue;
    sheet.plot.x_label = axis_label("size");
    sheet.plot.y_label = "TCU time (steps)";
    sheet.plot.measured = one;
    sheet.plot.references = {other};
    sheet.plot.series.push_back(series);
    sheet.settings.push_back(setting);
    sheet.subject =
        fmt::format("{} (solid) beats {} (dashed) where the ratio is below 1", one, other);
  }
  return figures_of(sheets);
}

std::vector<Figure> FigureMaker::breakdown(const Runs& headline) {
  SharePlot plot{"share of the TCU time (%)", {"streaming", "latency", "CPU"}};
  for (const StoredRecord* row : headline) {
    if (row->has("tcu"))
      plot.bars.emplace_back(variant_of(*row), shares_of(tcu_cost_of(*row), *row));
  }
  if (plot.bars.empty()) return {};
  return {figure_of(new_name("breakdown"), "Where the TCU time of the headline runs goes.", plot)};
}

}  // namespace tandem::experiments::detail
