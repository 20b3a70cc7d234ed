// Which plots a report has.
#pragma once

#include <tandem/experiments/report/crossovers.hpp>
#include <tandem/experiments/report/plots/plot.hpp>
#include <tandem/experiments/report/verdict.hpp>

#include <set>

namespace tandem::experiments::detail {

/// Gives each figure that it makes a name of its own.
class FigureMaker {
 public:
  /// The TCU time against its bounds, along every axis that bears on it.
  [[nodiscard]] std::vector<Figure> times(const std::vector<RowLine>& lines);
  /// The I/Os against their lower bounds: along M if `along_memory`, and else along the input and
  /// B.
  [[nodiscard]] std::vector<Figure> ios(const std::vector<RowLine>& lines, bool along_memory);
  [[nodiscard]] std::vector<Figure> crossovers(const std::vector<Contest>& contests);
  [[nodiscard]] std::vector<Figure> breakdown(const Runs& headline);
  /// The headline runs that test Theorem 12, each beside the native of its method on its instance.
  [[nodiscard]] std::vector<Figure> sandwich(const Runs& headline);
  /// For each instance that several headline runs solve by one method: their weak time against
  /// their I/Os, with the twin's among `rows` at each larger M.
  [[nodiscard]] std::vector<Figure> corners(const Runs& headline, const Runs& rows);
  /// The one plot that shows best how a claim fares.
  [[nodiscard]] std::optional<Figure> of_claim(const Claim& claim,
                                               const std::vector<RowLine>& lines);

 private:
  /// Series that belong in one plot, if there are not too many.
  struct Sheet {
    CostPlot plot;
    std::string subject;
    std::vector<Parameters> settings;
  };

  /// Or the `calls` alone, against each bound's coefficient of ℓ.
  static void add_times(Sheet& sheet, const RowLine& line, const std::string& phase,
                        bool calls = false);
  static void add_ios(Sheet& sheet, const RowLine& line);
  [[nodiscard]] std::vector<Figure> figures_of(const std::map<std::string, Sheet>& sheets);
  [[nodiscard]] std::string new_name(std::string_view words);

  std::set<std::string> names_;
};

}  // namespace tandem::experiments::detail
