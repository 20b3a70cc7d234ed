#include <tandem/experiments/formats/text.hpp>
#include <tandem/experiments/report/plot.hpp>
#include <tandem/experiments/tables/escapes.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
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

std::string literal(std::string_view text) { return gnuplot_string(text) + " noenhanced"; }

std::string script_of(const Figure& figure, double height, const std::string& settings,
                      const std::string& drawing) {
  constexpr double width = 5.5;
  constexpr double pixels_per_inch = 110;
  return fmt::format(R"gp(# Run "gnuplot {0}.gp" in this folder. It reads {0}.dat.
reset
set encoding utf8
set border 3 linecolor rgb "#444444"
set tics nomirror out scale 0.6, 0.3
{1}
do for [ending in "svg pdf"] {{
  if (ending eq "svg") {{
    set terminal svg size {2:.0f}, {3:.0f} font "DejaVu Sans,11" background rgb "white"
  }} else {{
    set terminal pdfcairo size {4}in, {5:.2f}in font "DejaVu Sans,10"
  }}
  set output "{0}.".ending
{6}  unset output
}}
)gp",
                     figure.name, settings, width * pixels_per_inch, height * pixels_per_inch,
                     width, height, drawing);
}

class Extent {
 public:
  void add(double value) {
    if (value <= 0 || !std::isfinite(value)) return;
    least_ = std::min(least_, value);
    most_ = std::max(most_, value);
  }
  [[nodiscard]] bool empty() const { return least_ > most_; }

  /// Sets a logarithmic axis to this extent, with about `wanted` tics at powers of `base`.
  [[nodiscard]] std::string axis(char name, int base, double wanted, bool labelled = true) const {
    const auto exponent = [&](double x) { return std::log(empty() ? 1 : x) / std::log(base); };
    double low = std::floor(exponent(least_) + 1e-9);
    double high = std::ceil(exponent(most_) - 1e-9);
    if (low == high) std::tie(low, high) = std::pair(low - 1, high + 1);
    const double step = std::ceil((high - low) / wanted);
    const double margin = (high - low) / 30;
    std::vector<std::string> tics;
    const bool plain =
        low * std::log10(base) > -2.5 && high * std::log10(base) < 4.3 && (base == 10 || low > -4);
    for (auto k = static_cast<int>(std::ceil(low / step) * step); k <= high;
         k += static_cast<int>(step)) {
      const double value = std::pow(base, k);
      tics.push_back(!labelled ? fmt::format("\"\" {:e}", value)
                     : plain   ? fmt::format("\"{0:g}\" {0}", value)
                               : fmt::format("\"{}^{{{}{}}}\" {}.0**{}", base, k < 0 ? "−" : "",
                                             std::abs(k), base, k));
    }
    return fmt::format("set {0}range [{1:.4g}:{2:.4g}]; set {0}tics ({3})\n", name,
                       std::pow(base, low - margin), std::pow(base, high + margin),
                       fmt::join(tics, ", "));
  }

 private:
  double least_ = HUGE_VAL;
  double most_ = 0;
};

/// Writes a plot's data, and the clauses that draw it.
class CostDrawing {
 public:
  explicit CostDrawing(const CostPlot& plot) : plot_(plot) {
    data = fmt::format("# x: {}\n# columns: x; {}; {}\n", printable(plot.x_label),
                       printable(plot.measured),
                       printable(fmt::format("{}", fmt::join(plot.references, "; "))));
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
      const auto measured = static_cast<double>(sample.measured);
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

std::string plot_command(const std::vector<std::string>& clauses) {
  return fmt::format("  plot {}\n", fmt::join(clauses, ", \\\n       "));
}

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

Figure figure_of(std::string name, std::string caption, const SharePlot& plot) {
  Figure figure{std::move(name),
                std::move(caption),
                {},
                fmt::format("# columns: bar; {}\n", fmt::join(plot.parts, "; "))};
  std::vector<std::string> tics;
  for (const auto& [label, shares] : plot.bars) {
    figure.data +=
        fmt::format("{} {:.4f}  # {}\n", tics.size(), fmt::join(shares, " "), printable(label));
    std::string format;  // A tic's label is a format for printf.
    for (const char c : label) format.append(c == '%' ? 2 : 1, c);
    tics.push_back(fmt::format("{} {}", gnuplot_string(format), tics.size()));
  }
  constexpr std::array colours{"#003F63", "#E69F00", "#D6E9F5"};  // Dark, middle and light.
  constexpr std::array edges{"0", "$2", "$2+$3", "$2+$3+$4"};
  std::vector<std::string> clauses;
  for (std::size_t k = 0; k < colours.size(); ++k) {
    clauses.push_back(fmt::format(
        "\"{}.dat\" using (0):1:({}):({}):($1-0.35):($1+0.35) with boxxyerror fillcolor rgb \"{}\" "
        "title {}",
        figure.name, edges.at(k), edges.at(k + 1), colours.at(k), literal(plot.parts.at(k))));
  }
  figure.script =
      script_of(figure, 1.1 + 0.25 * static_cast<double>(tics.size()),
                fmt::format("set style fill solid border linecolor rgb \"#444444\"\nset key above "
                            "Left reverse samplen 1.5\n"
                            "set xrange [0:100]; set xlabel {}\nset yrange [{}:-0.6]; set ytics "
                            "({}) noenhanced scale 0\n",
                            literal(plot.x_label), static_cast<double>(tics.size()) - 0.4,
                            fmt::join(tics, ", ")),
                plot_command(clauses));
  return figure;
}

}  // namespace tandem::experiments::detail
