// The figures that set the solvers of one instance side by side.
#include <tandem/experiments/report/plots/figures.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/reductions/bounds/transfer.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

double figure_at(const StoredRecord& row, const char* path) {
  return static_cast<double>(row.count(path));
}

/// The runs that test Theorem 12, in groups of one instance and one method.
std::vector<Runs> rivals_in(const Runs& headline) {
  std::vector<Runs> groups;
  for (const Runs& instance : differing_only_in(without_variant, headline)) {
    std::vector<Runs> methods;
    for (const StoredRecord* row : instance) {
      if (!tests_transfer(*row)) continue;
      auto group = std::ranges::find_if(
          methods, [&](const Runs& x) { return have_one_method(*x.front(), *row); });
      if (group == methods.end()) group = methods.emplace(group);
      group->push_back(row);
    }
    std::ranges::copy_if(methods, std::back_inserter(groups),
                         [](const Runs& x) { return x.size() > 1; });
  }
  return groups;
}

/// From the twin's own M upwards, under its own policy. Empty if there is no larger M.
std::vector<CornerPlot::Point> path_of(const StoredRecord& twin,
                                       const std::vector<Runs>& by_memory) {
  std::map<tcu::Count, const StoredRecord*> runs;
  for (const Runs& group : by_memory) {
    if (std::ranges::count(group, &twin) == 0) continue;
    for (const StoredRecord* row : group) {
      if (row->has("weak") && row->count("em/memory") >= twin.count("em/memory"))
        runs.emplace(row->count("em/memory"), row);
    }
  }
  std::vector<CornerPlot::Point> path;
  if (runs.size() < 2) return path;
  path.reserve(runs.size());
  for (const auto& [memory, row] : runs)
    path.push_back(
        {"M = " + with_commas(memory), figure_at(*row, "em/ios"), figure_at(*row, "weak/time")});
  return path;
}

}  // namespace

std::vector<Figure> FigureMaker::sandwich(const Runs& headline) {
  std::map<const StoredRecord*, const StoredRecord*> natives;
  std::set<const StoredRecord*> drawn_with_another;
  for (const Runs& group : rivals_in(headline)) {
    const auto native =
        std::ranges::find_if(group, [](const StoredRecord* x) { return is_native(*x); });
    for (const StoredRecord* row : group) {
      if (native != group.end() && !is_native(*row) && !is_twin(*row))
        drawn_with_another.insert(natives[row] = *native);
    }
  }
  SandwichPlot plot;
  for (const StoredRecord* row : headline) {
    if (!tests_transfer(*row) || drawn_with_another.contains(row)) continue;
    SandwichPlot::Row& drawn = plot.rows.emplace_back(SandwichPlot::Row{variant_of(*row)});
    if (const StoredRecord* const native = is_native(*row) ? row : natives[row]) {
      drawn.native_bound = static_cast<double>(lower_bound_of(*native));
      drawn.native = figure_at(*native, "em/ios");
      drawn.native_name = variant_of(*native);
    }
    if (is_native(*row)) continue;
    drawn.bound = static_cast<double>(lower_bound_of(*row));
    drawn.simulated = figure_at(*row, "em/ios");
    drawn.time_limit = reductions::ios_per_time_step * figure_at(*row, "weak/time");
  }
  if (plot.rows.empty()) return {};
  return {figure_of(
      new_name("sandwich"),
      fmt::format("Lower bound ≤ I/Os ≤ 4 × weak time, for each algorithm's largest run at m = {}, "
                  "ℓ = {} and M = 3m. "
                  "The lower line is the TCU algorithm, simulated as in Theorem 12. The upper one "
                  "is its native, "
                  "which is named. Where there is none, nothing shows that the bound is tight. "
                  "Each line starts at the bound for its own class of algorithms, and the figure "
                  "is its I/Os over that bound.",
                  with_commas(headline.front()->count("m")),
                  with_commas(headline.front()->count("latency"))),
      plot)};
}

std::vector<Figure> FigureMaker::corners(const Runs& headline, const Runs& rows) {
  const std::vector<Runs> by_memory =
      differing_only_in([](Parameters& x) { x.erase("memory"); }, rows);
  std::vector<Figure> figures;
  for (const Runs& group : rivals_in(headline)) {
    CornerPlot plot{{"the two bounds", HUGE_VAL, HUGE_VAL}};
    for (const StoredRecord* row : group) {
      plot.corner.ios = std::min(plot.corner.ios, static_cast<double>(lower_bound_of(*row)));
      plot.corner.time = std::min(plot.corner.time, figure_at(*row, "time_lower_bound/time"));
      plot.solvers.push_back(
          {variant_of(*row), figure_at(*row, "em/ios"), figure_at(*row, "weak/time")});
      if (is_twin(*row) && plot.path.empty()) plot.path = path_of(*row, by_memory);
    }
    if (plot.corner.ios == 0 || plot.corner.time == 0) continue;
    const StoredRecord& first = *group.front();
    figures.push_back(figure_of(
        new_name("corner " + first.text("problem")),
        fmt::format(
            "{}: weak time against I/Os at m = {}, ℓ = {} and M = 3m. The dashed lines are the "
            "least of these solvers' lower bounds.{}",
            first.text("problem"), with_commas(first.count("m")),
            with_commas(first.count("latency")),
            plot.path.empty()
                ? ""
                : " The bound on I/Os falls as M grows, so the twin's path may cross that line."),
        plot));
  }
  return figures;
}

}  // namespace tandem::experiments::detail
