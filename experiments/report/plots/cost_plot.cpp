#include <tandem/experiments/report/plots/script.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace tandem::experiments::detail {
namespace {

/// Colours of Okabe and Ito. In grey, a series is known by its marker: filled where it is measured,
/// and open on its references, which are known by their dashes.
struct Look {
  const char* colour;
  int filled;
  int open;
};
constexpr std::array<Look, CostPlot::most_series> looks{{{"#0072B2", 7, 6},
                                                         {"#D55E00", 5, 4},
                                                         {"#009E73", 9, 8},
                                                         {"#000000", 11, 10},
                                                         {"#CC79A7", 13, 12},
                                                         {"#E69F00", 15, 14}}};

/// Writes a plot's data, and the clauses that draw it.
class CostDrawing {
 public:
  explicit CostDrawing(const CostPlot& plot) : plot_(plot) {
    data = fmt::format("# x: {}\n# columns: x; {}; {}\n", printable(plot.x_label),
                       printable(plot.measured), printable(joined(plot.references, "; ")));
    for (std::size_t k = 0; k < plot.series.size(); ++k) add_series(k);
    if (plot.series.size() > 1) {
      legend.push_back(
          fmt::format("keyentry with {} linecolor rgb \"#444444\" pointtype 7 pointsize 0.6 "
                      "linewidth 1.5 title {}",
                      style(), literal(plot.measured)));
    }
    for (const std::size_t k : drawn_) {
      legend.push_back(
          fmt::format("keyentry with {} linecolor rgb \"#444444\" dashtype {} pointtype 6 "
                      "pointsize 0.6 linewidth 1.2 title {}",
                      style(), k + 2, literal(plot.references[k])));
    }
  }

  std::string data;
  std::vector<std::string> costs, ratios, legend;
  Extent x, y, ratio;

 private:
  [[nodiscard]] const char* style() const { return plot_.joined ? "linespoints" : "points"; }

  void add_series(std::size_t number) {
    const CostPlot::Series& series = plot_.series[number];
    std::set<std::size_t> present;
    data += fmt::format("{}# series {}: {}\n", number > 0 ? "\n\n" : "", number,
                        printable(series.label));
    for (const CostPlot::Sample& sample : series.samples) {
      const double measured = sample.measured;
      x.add(sample.x);
      y.add(measured);
      data += fmt::format("{} {}", sample.x, sample.measured);
      for (std::size_t k = 0; k < plot_.references.size(); ++k) {
        const double value = k < sample.references.size() ? sample.references[k].value_or(0) : 0;
        data += value > 0 ? fmt::format(" {}", value) : " NaN";
        y.add(value);
        ratio.add(measured / value);
        if (value > 0) present.insert(k);
      }
      data += '\n';
    }

    const Look& look = looks.at(number);
    const auto clause = [&](const std::string& column, std::size_t dashes, int marker) {
      return fmt::format(
          "data index {} using 1:{} with {} linecolor rgb \"{}\" dashtype {} pointtype {} "
          "pointsize 0.6",
          number, column, style(), look.colour, dashes, marker);
    };
    costs.push_back(fmt::format("{} linewidth 1.5 title {}", clause("2", 1, look.filled),
                                literal(series.label.empty() ? plot_.measured : series.label)));
    for (const std::size_t k : present) {
      costs.push_back(clause(std::to_string(k + 3), k + 2, look.open) + " linewidth 1.2 notitle");
      const std::string quotient = fmt::format("($2/${})", k + 3);
      // Only where there are two ratios does each look like its reference.
      ratios.push_back((plot_.references.size() > 1 ? clause(quotient, k + 2, look.open)
                                                    : clause(quotient, 1, look.filled)) +
                       " linewidth 1.2 notitle");
    }
    drawn_.merge(present);
  }

  const CostPlot& plot_;
  std::set<std::size_t> drawn_;
};

}  // namespace

Figure figure_of(std::string name, std::string caption, const CostPlot& plot) {
  CostDrawing drawing(plot);
  Figure figure{std::move(name), std::move(caption), {}, drawing.data};
  drawing.costs.insert(drawing.costs.end(), drawing.legend.begin(), drawing.legend.end());

  // In inches, from the bottom. The legend stands above the panels, where it hides nothing.
  std::size_t longest = 0;
  for (const auto& series : plot.series) longest = std::max(longest, display_width(series.label));
  for (const auto& reference : plot.references)
    longest = std::max(longest, display_width(reference));
  const std::size_t entries = plot.series.size() + drawing.legend.size();
  const std::size_t legend_rows = longest > 28 ? entries : (entries + 1) / 2;
  const bool has_ratio = !drawing.ratio.empty();
  const double ratio_bottom = 0.55;
  const double cost_bottom = has_ratio ? 1.8 : ratio_bottom;
  const double cost_top = cost_bottom + 2.2;
  const double height = cost_top + 0.2 + 0.17 * static_cast<double>(legend_rows);
  const auto panel = [&](double bottom, double top, const std::string& y_label) {
    return fmt::format(
        "  set bmargin at screen {:.3f}; set tmargin at screen {:.3f}\n  set ylabel {}\n",
        bottom / height, top / height, literal(y_label));
  };
  const std::string x_label =
      fmt::format("  set xlabel {}\n  {}", literal(plot.x_label), drawing.x.axis('x', 2, 8));

  std::string steps = "  set multiplot\n";
  steps +=
      has_ratio ? fmt::format("  unset xlabel\n  {}", drawing.x.axis('x', 2, 8, false)) : x_label;
  steps += fmt::format("{}  {}{}", panel(cost_bottom, cost_top, plot.y_label),
                       drawing.y.axis('y', 10, 6), plot_command(drawing.costs));
  if (has_ratio) {
    drawing.ratios.insert(drawing.ratios.begin(), "1 with lines linecolor rgb \"#888888\" notitle");
    steps += fmt::format("{}{}  {}{}", x_label, panel(ratio_bottom, cost_bottom - 0.25, "ratio"),
                         drawing.ratio.axis('y', 2, 4), plot_command(drawing.ratios));
  }
  figure.script = script_of(
      figure, height,
      fmt::format(
          "data = \"{}.dat\"\nset logscale xy\nset grid linecolor rgb \"#dddddd\" dashtype 1\n"
          "set lmargin at screen 0.14; set rmargin at screen 0.97\n"
          "set key at screen 0.12, 0.99 left top vertical maxrows {} Left reverse samplen 3\n",
          figure.name, legend_rows),
      steps + "  unset multiplot\n");
  return figure;
}

}  // namespace tandem::experiments::detail
