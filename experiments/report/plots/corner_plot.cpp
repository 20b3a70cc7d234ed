#include <tandem/experiments/report/plots/script.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {

Figure figure_of(std::string name, std::string caption, const CornerPlot& plot) {
  Figure figure{std::move(name), std::move(caption), {}, "# columns: I/Os; weak time\n"};
  Extent across;
  Extent up;
  std::vector<std::string> clauses;
  const auto add_block = [&](const std::vector<CornerPlot::Point>& points,
                             const std::string& style) {
    for (const auto& [label, ios, time] : points) {
      figure.data += fmt::format("{:.0f} {:.0f}  # {}\n", ios, time, printable(label));
      across.add(ios);
      up.add(time);
    }
    figure.data += "\n\n";
    clauses.push_back(
        fmt::format("\"{}.dat\" index {} with {}", figure.name, clauses.size(), style));
  };

  const auto& [bounds, least_ios, least_time] = plot.corner;
  add_block({plot.corner}, R"(points pointtype 6 linecolor rgb "black" title )" + literal(bounds));
  std::string marks = fmt::format(
      "set arrow from {0:.0f}, {1:.0f} to {0:.0f}, graph 1 nohead dashtype 2 linecolor rgb "
      "\"#555555\"\n"
      "set arrow from graph 0, first {1:.0f} to graph 1, first {1:.0f} nohead dashtype 2 linecolor "
      "rgb \"#555555\"\n",
      least_ios, least_time);
  if (!plot.path.empty()) {
    add_block(
        plot.path,
        R"(linespoints pointtype 7 pointsize 0.3 linecolor rgb "#009E73" title "the twin, as M grows")");
    marks += fmt::format(
        "set label {} at {:.0f}, {:.0f} offset 0, 0.9 font \",9\" textcolor rgb \"#009E73\"\n",
        literal(plot.path.back().label), plot.path.back().ios, plot.path.back().time);
  }
  constexpr std::array colours{"#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00"};
  constexpr std::array shapes{5, 7, 9, 13, 11, 3};
  for (std::size_t k = 0; k < plot.solvers.size(); ++k) {
    add_block({plot.solvers[k]},
              fmt::format("points pointtype {} pointsize 0.9 linecolor rgb \"{}\" title {}",
                          shapes.at(k % shapes.size()), colours.at(k % colours.size()),
                          literal(plot.solvers[k].label)));
  }
  figure.script = script_of(
      figure, 3.4,
      fmt::format("set logscale xy; set xlabel \"I/Os\"; set ylabel \"weak time (steps)\"\n"
                  "set key above Left reverse samplen 1.5 maxcols 3\n{}{}{}",
                  across.axis('x', 2, 7), up.axis('y', 2, 6), marks),
      plot_command(clauses));
  return figure;
}

}  // namespace tandem::experiments::detail
