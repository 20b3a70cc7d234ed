// Plots, as scripts and data for gnuplot.
#pragma once

#include <tandem/tcu/instructions/count.hpp>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace tandem::experiments::detail {

/// A cost against what it is compared with, on log-log axes, above their ratio.
struct CostPlot {
  struct Sample {
    double x = 0;
    double measured = 0;
    /// One for each of `references`, where it applies.
    std::vector<std::optional<double>> references;
  };
  struct Series {
    std::string label;
    std::vector<Sample> samples;
  };
  static constexpr std::size_t most_series = 6;

  std::string x_label;
  std::string y_label;
  std::string measured = "measured";
  std::vector<std::string> references{};
  std::vector<Series> series{};
  /// Whether anything lies between two samples, so that a line may join them.
  bool joined = true;
};

/// Bars of three parts that add up to 100.
struct SharePlot {
  std::string x_label;
  std::array<std::string, 3> parts;
  std::vector<std::pair<std::string, std::array<double, 3>>> bars{};
};

/// Both sides of Theorem 12 on one logarithmic axis of I/Os. What was not measured is 0.
struct SandwichPlot {
  struct Row {
    std::string label;
    double native_bound = 0;
    double native = 0;
    double bound = 0;
    double simulated = 0;
    /// 4 × weak time
    double time_limit = 0;
    std::string native_name{};
  };
  std::vector<Row> rows;
};

/// The weak time of one problem's solvers against their I/Os, on log-log axes.
struct CornerPlot {
  struct Point {
    std::string label;
    double ios = 0;
    double time = 0;
  };
  /// The two lower bounds.
  Point corner;
  std::vector<Point> solvers{};
  /// Of the twin, as M grows.
  std::vector<Point> path{};
};

/// NAME.gp reads NAME.dat and writes NAME.svg and NAME.pdf, all in the working folder.
struct Figure {
  /// Lower-case letters, digits and dashes.
  std::string name;
  /// It is not part of the picture, so that a paper can have its own.
  std::string caption;
  std::string script;
  std::string data;
};

[[nodiscard]] Figure figure_of(std::string name, std::string caption, const CostPlot& plot);
[[nodiscard]] Figure figure_of(std::string name, std::string caption, const SharePlot& plot);
[[nodiscard]] Figure figure_of(std::string name, std::string caption, const SandwichPlot& plot);
[[nodiscard]] Figure figure_of(std::string name, std::string caption, const CornerPlot& plot);

}  // namespace tandem::experiments::detail
