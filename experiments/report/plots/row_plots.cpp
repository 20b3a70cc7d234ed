// The plots that have a row for each algorithm.
#include <tandem/experiments/report/plots/script.hpp>
#include <tandem/experiments/text/escapes.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

namespace tandem::experiments::detail {
namespace {

std::string tic_of(const std::string& label, std::size_t row) {
  std::string format;  // A tic's label is a format for printf.
  for (const char c : label) format.append(c == '%' ? 2 : 1, c);
  return fmt::format("{} {}", gnuplot_string(format), row);
}

// In the data, column 1 is the row, 2 and 3 are the native's, and 4 to 6 the simulation's.
const std::vector<std::string> native_clauses{
    R"(data using 2:($1-up):($3-$2):(0) with vectors nohead linecolor rgb native linewidth 2 notitle)",
    R"(data using 2:($1-up) with points pointtype 6 pointsize 0.9 linecolor rgb "black" notitle)",
    R"(data using 3:($1-up) with points pointtype 7 pointsize 0.6 linecolor rgb native title "native's I/Os")"};
const std::vector<std::string> simulated_clauses{
    R"(data using 4:($1+up):($5-$4):(0) with vectors nohead linecolor rgb simulated linewidth 2 notitle)",
    R"(data using 5:($1+up):($6-$5):(0) with vectors nohead linecolor rgb "#999999" notitle)",
    R"(data using 4:($1+up) with points pointtype 6 pointsize 0.9 linecolor rgb "black" notitle)",
    R"(data using 5:($1+up) with points pointtype 5 pointsize 0.6 linecolor rgb simulated title "simulated I/Os")",
    R"(data using 6:($1+up) with points pointtype 9 pointsize 0.7 linecolor rgb "#555555" title "4 × weak time")",
    R"(data using 6:($1+up):(ratio($5, $4)) with labels left offset 1, 0 textcolor rgb simulated font ",9" notitle)"};

/// gnuplot crashes on labels that all lack a place, so a kind that no row has is left out.
std::string drawing_of(const SandwichPlot& plot) {
  std::vector<std::string> clauses{
      R"(keyentry with points pointtype 6 pointsize 0.9 linecolor rgb "black" title "lower bound")"};
  if (std::ranges::any_of(plot.rows, [](const auto& row) { return row.native > 0; }))
    clauses.insert(clauses.end(), native_clauses.begin(), native_clauses.end());
  if (std::ranges::any_of(plot.rows, [](const auto& row) { return row.simulated > 0; }))
    clauses.insert(clauses.end(), simulated_clauses.begin(), simulated_clauses.end());
  return plot_command(clauses);
}

}  // namespace

Figure figure_of(std::string name, std::string caption, const SharePlot& plot) {
  Figure figure{std::move(name),
                std::move(caption),
                {},
                fmt::format("# columns: bar; {}\n", fmt::join(plot.parts, "; "))};
  std::vector<std::string> tics;
  for (const auto& [label, shares] : plot.bars) {
    figure.data +=
        fmt::format("{} {:.4f}  # {}\n", tics.size(), fmt::join(shares, " "), printable(label));
    tics.push_back(tic_of(label, tics.size()));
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

Figure figure_of(std::string name, std::string caption, const SandwichPlot& plot) {
  Figure figure{
      std::move(name),
      std::move(caption),
      {},
      "# columns: row; native's bound; native's I/Os; bound; simulated I/Os; 4 × weak time\n"};
  std::vector<std::string> tics;
  std::string names;
  Extent extent;
  for (const SandwichPlot::Row& row : plot.rows) {
    figure.data += std::to_string(tics.size());
    for (const double value :
         {row.native_bound, row.native, row.bound, row.simulated, row.time_limit}) {
      figure.data += value > 0 ? fmt::format(" {:.0f}", value) : " NaN";
      extent.add(value);
      extent.add(3 * value);  // For the label beside it.
    }
    figure.data += fmt::format("  # {}\n", printable(row.label));
    if (row.native > 0) {
      const std::string ratio =
          row.native_bound > 0 ? fmt::format("{:.2f}× ", row.native / row.native_bound) : "";
      names += fmt::format(
          "set label {} at {:.0f}, {}-up left offset 1, 0 textcolor rgb native font \",9\"\n",
          literal(ratio + row.native_name), row.native, tics.size());
    }
    tics.push_back(tic_of(row.label, tics.size()));
  }
  figure.script = script_of(
      figure, 1.25 + 0.34 * static_cast<double>(tics.size()),
      fmt::format("data = \"{}.dat\"; up = 0.19; native = \"#0072B2\"; simulated = \"#D55E00\"\n"
                  "ratio(x, y) = sprintf(x < 10*y ? \"%.2f×\" : \"%.0f×\", 1.0*x/y)\n"
                  "set logscale x; set grid xtics linecolor rgb \"#dddddd\" dashtype 1\n"
                  "set key above Left reverse samplen 1 maxcols 2\nset xlabel \"I/Os\"\n{}"
                  "set yrange [{}:-0.7]; set ytics ({}) noenhanced scale 0\n{}",
                  figure.name, extent.axis('x', 10, 7), static_cast<double>(tics.size()) - 0.3,
                  fmt::join(tics, ", "), names),
      drawing_of(plot));
  return figure;
}

}  // namespace tandem::experiments::detail
